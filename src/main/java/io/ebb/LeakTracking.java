package io.ebb;

/** Which buffers have their allocation site and last handler recorded. */
public enum LeakTracking {
  /** None. Live buffers and bytes are still counted. */
  OFF,
  /** One small buffer in 128, and one for each 64 KiB: at most about 1,000 a second on a thread. */
  SAMPLED,
  /** Every buffer, at the cost of a stack trace each. */
  ALL
}
