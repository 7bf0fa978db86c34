package io.ebb.internal.leak;

/** The memory of a tracked buffer. It outlives the buffer object, so it must not refer to it. */
public interface Leakable {
  int bytes();

  /** Called once if the buffer was collected unreleased. Frees the memory where that is safe. */
  void reclaim();
}
