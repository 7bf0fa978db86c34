package io.ebb.internal.sampling;

import io.ebb.internal.jvm.Threads;

/** Spreads threads over a fixed number of locks, so that they seldom meet. */
public final class ThreadStripes {
  public static final int COUNT =
      Math.max(8, 4 * Integer.highestOneBit(Runtime.getRuntime().availableProcessors()));

  private ThreadStripes() {}

  public static int current() {
    return Threads.id(Thread.currentThread()) & (COUNT - 1);
  }
}
