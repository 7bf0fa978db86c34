package io.ebb.testing;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits for what follows a garbage collection. */
public final class Gc {
  private static final int TIMEOUT_SECONDS = 60;

  private Gc() {}

  /** Collects garbage until the condition holds, and fails the test if it never does. */
  public static void until(String what, BooleanSupplier condition) {
    long start = System.nanoTime();
    for (int round = 1; !condition.getAsBoolean(); round++) {
      if (System.nanoTime() - start > TimeUnit.SECONDS.toNanos(TIMEOUT_SECONDS)) {
        throw new AssertionError("Still waiting until " + what);
      }
      System.gc();
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10L * round));
    }
  }
}
