package io.ebb.bench.support.input;

import java.time.Duration;

/** Checks on the values of options. Each returns the value that it was given. */
public final class Require {
  private Require() {}

  public static int between(String option, int value, int min, int max) {
    if (value < min || value > max) {
      throw new BenchException(
          "%s is %d. Use a number from %d to %d.".formatted(option, value, min, max));
    }
    return value;
  }

  public static Duration positive(String option, Duration value) {
    if (value.toMillis() <= 0) {
      throw new BenchException(option + " is zero. Give a time such as 500ms or 2s.");
    }
    return value;
  }
}
