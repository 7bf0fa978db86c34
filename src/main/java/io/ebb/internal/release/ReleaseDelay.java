package io.ebb.internal.release;

import java.time.Duration;

/**
 * How long a page stays empty before it goes back.
 *
 * @param learns whether pages that waves keep needing may stay longer
 */
public record ReleaseDelay(Duration time, boolean learns) {
  public static final ReleaseDelay DEFAULT = new ReleaseDelay(Duration.ofSeconds(2), true);

  /** A delay that the user chose, which no page outstays for the sake of waves. */
  public static ReleaseDelay exactly(Duration time) {
    return new ReleaseDelay(time, false);
  }
}
