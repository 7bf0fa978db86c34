package io.ebb.internal.memory.release;

import java.time.Duration;

/**
 * How long a page stays empty before it goes back.
 *
 * @param followsDemand whether pages may stay longer for waves, and go sooner above the ceiling
 */
public record ReleaseDelay(Duration time, boolean followsDemand) {
  public static final ReleaseDelay DEFAULT = new ReleaseDelay(Duration.ofSeconds(2), true);

  /** A delay that the user chose, which holds for every page. */
  public static ReleaseDelay exactly(Duration time) {
    return new ReleaseDelay(time, false);
  }
}
