package io.ebb.internal.jvm;

/** Questions about threads, asked in a way that works from Java 17 on. */
public final class Threads {
  /** How many ways to split what threads share, so that they seldom meet. */
  public static final int STRIPES =
      Math.max(8, 4 * Integer.highestOneBit(Runtime.getRuntime().availableProcessors()));

  private Threads() {}

  public static int currentStripe() {
    return id(Thread.currentThread()) & (STRIPES - 1);
  }

  @SuppressWarnings("deprecation") // threadId() came with Java 19.
  public static int id(Thread thread) {
    return (int) thread.getId();
  }

  /** {@code Thread.isVirtual()} came with Java 21. A wrong no would cost only a little garbage. */
  public static boolean isVirtual(Thread thread) {
    return thread.getClass().getName().equals("java.lang.VirtualThread");
  }
}
