package io.ebb.internal.jvm;

/** A monotonic clock, so that tests can move time instead of sleeping. */
@FunctionalInterface
public interface Clock {
  Clock SYSTEM = System::nanoTime;

  long nanoTime();
}
