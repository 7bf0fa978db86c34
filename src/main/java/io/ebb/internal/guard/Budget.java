package io.ebb.internal.guard;

/** The limit that resident canonical pages count against. The guard calls it with no lock held. */
public interface Budget {
  /** Counts the bytes, or returns false and counts nothing. */
  boolean tryCharge(long bytes);

  void refund(long bytes);
}
