package io.ebb.jmx;

/**
 * One allocator as a JMX client sees it. The attributes are those of {@link io.ebb.EbbMetric}.
 *
 * <p>{@link EbbJmx} registers it. Use this interface for proxies only: it may gain methods.
 */
public interface EbbAllocatorMXBean {
  /** Returns the bytes of direct memory that can be resident. */
  long getUsedDirectMemory();

  /** Returns the bytes of the Java heap that the allocator holds. */
  long getUsedHeapMemory();

  /** Returns the limit on used direct memory, in bytes. */
  long getMaxDirectMemory();

  /** Returns the number of buffers that are not yet released. */
  long getLiveBuffers();

  /** Returns the capacity of all live buffers. */
  long getLiveBytes();

  /** Returns the bytes of the free slots in threads' caches. */
  long getCachedBytes();

  /** Returns the empty bytes that stay resident because waves of load keep needing them. */
  default long getKeptBytes() {
    return 0;
  }

  /** Returns the used direct and heap memory together. */
  long getHeldBytes();

  /** Returns the bytes of address space, resident or not. */
  long getMappedBytes();

  /** Returns the bytes given back so far. */
  long getGivenBackBytes();

  /** Returns the number of allocations of up to 256 KiB so far. */
  long getSmallAllocations();

  /** Returns the number of allocations above 256 KiB and up to 4 MiB so far. */
  long getLargeAllocations();

  /** Returns the number of allocations above 4 MiB so far. */
  long getHugeAllocations();

  /** Returns the number of slots sent home to another thread's arena so far. */
  long getRemoteFrees();

  /** Returns the number of searches for empty pages so far. */
  long getReleaserPasses();

  /** Returns the number of requests that the limit refused so far. */
  long getRefusals();

  /** Returns the text of {@link io.ebb.EbbAllocator#leakReport()}. */
  String leakReport();

  /** Returns where the memory is, by arena and size class. */
  String dumpStats();

  /** Gives back all free memory now, and returns the bytes. */
  long trim();
}
