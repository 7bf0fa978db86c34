package io.ebb;

/** What overwrites the bytes that a buffer gives up when it is released, moves or shrinks. */
public enum Wipe {
  /** Nothing. */
  OFF,
  /** Zeroes. */
  ZERO,
  /** The byte {@code 0xDB}, which makes a read through a stale view stand out. */
  POISON
}
