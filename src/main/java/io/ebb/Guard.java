package io.ebb;

/** Which direct buffers get pages of their own, so that a stale NIO view of them faults. */
public enum Guard {
  /** None. */
  OFF,
  /** One in 128, and at most about 100 a second on a thread. */
  SAMPLED,
  /** Every direct buffer, at the cost of system calls for each. */
  ALL
}
