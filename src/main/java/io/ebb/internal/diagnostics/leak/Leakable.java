package io.ebb.internal.diagnostics.leak;

/** The memory of a tracked buffer. It outlives the buffer object, so it must not refer to it. */
public interface Leakable {
  /** What sort of buffer it is. Only a direct one counts toward the limit. */
  enum Kind {
    DIRECT,
    HEAP,
    /** It has no bytes of its own: its components count at their own sites. */
    COMPOSITE,
    /** A direct buffer of Netty's own, which the garbage collector may be left to free. */
    UNPOOLED
  }

  int bytes();

  /** Whether a view of a collected buffer has yet to be collected itself. */
  default boolean isViewed() {
    return false;
  }

  /**
   * Called once if the buffer was collected unreleased. Frees the memory where that is safe.
   *
   * @return false if the memory stays live for good
   */
  boolean reclaim();
}
