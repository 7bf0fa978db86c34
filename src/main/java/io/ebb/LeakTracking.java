package io.ebb;

/** Which buffers have their allocation site and last handler recorded. */
public enum LeakTracking {
  /** None. Live buffers and bytes are still counted. */
  OFF,
  /** One in 128, and fewer above about 100,000 buffers a second on a thread. */
  SAMPLED,
  /** Every buffer, at the cost of a stack trace each. */
  ALL
}
