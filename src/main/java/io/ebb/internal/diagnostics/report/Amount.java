package io.ebb.internal.diagnostics.report;

import io.ebb.internal.diagnostics.leak.LeakRecord;

/**
 * Some buffers and their bytes, scaled up from a sample.
 *
 * @param variance of the estimate of the bytes, in which an empty buffer counts as one; 0 if exact
 */
public record Amount(double buffers, double bytes, double variance) {
  static final Amount NONE = new Amount(0, 0, 0);

  static Amount of(LeakRecord record, double weight) {
    double bytes = record.subject().memory().bytes();
    return new Amount(weight, weight * bytes, weight * (weight - 1) * Math.max(1, bytes * bytes));
  }

  Amount plus(Amount other) {
    return new Amount(buffers + other.buffers, bytes + other.bytes, variance + other.variance);
  }
}
