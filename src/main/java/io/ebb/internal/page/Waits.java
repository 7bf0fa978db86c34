package io.ebb.internal.page;

import java.util.concurrent.TimeUnit;

/**
 * What the releaser remembers of a page, in one {@code long}: when it last found the page newly
 * empty, and in the low bits how often it has lately given it back in vain.
 *
 * <p>A page <b>recurs</b> if it went back twice, and was each time used and empty again within 90
 * s. So two bursts teach nothing, and a pause of that length wipes what waves have taught.
 */
public final class Waits {
  /** The longest time between two waves, in nanoseconds. Jobs that run each minute fit in. */
  public static final long LONGEST_PERIOD = TimeUnit.SECONDS.toNanos(90);

  private static final long COUNT_BITS = 3;
  private static final long TIMES_TO_RECUR = 2;

  private Waits() {}

  /** The wait of a page that is empty again, after it was used. */
  static long next(long last, long now) {
    long count = nanos(last, now) < LONGEST_PERIOD ? last & COUNT_BITS : 0;
    return (now & ~COUNT_BITS) | count;
  }

  static long givenBack(long wait) {
    return recurs(wait) ? wait : wait + 1;
  }

  static boolean recurs(long wait) {
    return (wait & COUNT_BITS) == TIMES_TO_RECUR;
  }

  /** How long the wait has lasted. */
  static long nanos(long wait, long now) {
    return (now & ~COUNT_BITS) - (wait & ~COUNT_BITS);
  }
}
