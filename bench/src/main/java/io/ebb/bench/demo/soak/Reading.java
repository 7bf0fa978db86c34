package io.ebb.bench.demo.soak;

/**
 * The server's memory at one moment.
 *
 * @param heapBytes the part of {@code heldBytes} that is on the Java heap
 */
record Reading(
    long residentBytes,
    long heldBytes,
    long heapBytes,
    long liveBytes,
    long liveBuffers,
    Work work) {

  /** What the allocator has done since the start. */
  record Work(long small, long large, long huge, long remoteFrees, long givenBackBytes) {}

  /**
   * The Java heap is resident from the start, so heap buffers don't show in the process's growth.
   */
  long residentSince(Reading start) {
    return residentBytes - start.residentBytes + heapBytes - start.heapBytes;
  }
}
