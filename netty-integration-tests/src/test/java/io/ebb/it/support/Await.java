package io.ebb.it.support;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits for other threads. */
public final class Await {
  private static final long PATIENCE_NANOS = SECONDS.toNanos(30);

  private Await() {}

  /** Returns once the condition holds, or is past hope. The caller then asserts what it needs. */
  public static void until(BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean() && System.nanoTime() - start < PATIENCE_NANOS) {
      LockSupport.parkNanos(1_000_000);
    }
  }
}
