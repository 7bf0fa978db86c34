package io.ebb.internal.memory.buffer;

/** The allocator of Netty's that a program asked, and whose buffers Ebb's must act like. */
public enum Replaced {
  /** The program asked Ebb itself. */
  NONE,
  POOLED,
  ADAPTIVE
}
