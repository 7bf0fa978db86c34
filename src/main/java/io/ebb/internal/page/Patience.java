package io.ebb.internal.page;

/**
 * How long a sweep at time {@code now} lets empty pages wait, in nanoseconds.
 *
 * @param recurringDelay for the pages that waves keep needing: see {@link Waits}
 */
public record Patience(long now, long delay, long recurringDelay) {
  /** Every empty page is due. */
  public static final Patience NONE = new Patience(0, 0, 0);

  /** No page is due. */
  public static Patience endless(long now) {
    return new Patience(now, Long.MAX_VALUE, Long.MAX_VALUE);
  }

  public boolean waits() {
    return delay > 0;
  }
}
