package io.ebb.bench.loopback;

import io.ebb.bench.harness.BenchException;
import java.time.Duration;

/** Checks on the values of options. */
public final class Require {
  private Require() {}

  public static void between(String option, long value, long min, long max) {
    if (value < min || value > max) {
      throw new BenchException(
          "%s is %d. Use a number from %d to %d.".formatted(option, value, min, max));
    }
  }

  public static void positive(String option, Duration value) {
    if (value.isZero()) {
      throw new BenchException(option + " is zero. Use a time such as 5s.");
    }
  }
}
