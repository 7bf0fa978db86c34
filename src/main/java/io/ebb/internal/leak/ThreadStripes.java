package io.ebb.internal.leak;

/** Spreads threads over a fixed number of locks, so that they seldom meet. */
final class ThreadStripes {
  static final int COUNT =
      Math.max(8, 4 * Integer.highestOneBit(Runtime.getRuntime().availableProcessors()));

  private ThreadStripes() {}

  @SuppressWarnings("deprecation") // threadId() came with Java 19.
  static int current() {
    return (int) Thread.currentThread().getId() & (COUNT - 1);
  }
}
