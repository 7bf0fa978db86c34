package io.ebb;

import io.ebb.internal.Assembly;
import io.netty.buffer.ByteBufAllocatorMetric;

/**
 * A live view of an allocator's figures. Unless a method says otherwise, it covers direct and heap
 * buffers together.
 *
 * <p>Reading takes no lock. A figure is exact for all that happened before the call, and may or may
 * not include what other threads do during it.
 */
public final class EbbMetric implements ByteBufAllocatorMetric {
  private final Assembly assembly;

  EbbMetric(Assembly assembly) {
    this.assembly = assembly;
  }

  /** Returns the direct memory that can be resident. It falls when pages go back. */
  @Override
  public long usedDirectMemory() {
    return assembly.stats().heldDirectBytes();
  }

  /** Returns the size of the arrays behind heap buffers, live or kept for the next. */
  @Override
  public long usedHeapMemory() {
    return assembly.stats().heldHeapBytes();
  }

  /** Returns the limit on {@link #usedDirectMemory()}. */
  public long maxDirectMemory() {
    return assembly.maxDirectMemory();
  }

  /** Returns how many buffers have not been released. */
  public long liveBuffers() {
    return Math.max(0, assembly.stats().usage().liveBuffers());
  }

  /** Returns the sum of the capacities of the live buffers. */
  public long liveBytes() {
    return Math.max(0, assembly.stats().usage().liveBytes());
  }

  /** Returns the size of the free slots in caches. */
  public long cachedBytes() {
    return assembly.stats().cachedBytes();
  }

  /** Returns the memory that can be resident: used direct plus used heap memory. */
  public long heldBytes() {
    return usedDirectMemory() + usedHeapMemory();
  }

  /**
   * Returns the empty memory that stays past the release delay, because waves of load keep needing
   * it. The figure is that of the releaser's last pass.
   */
  public long keptBytes() {
    return assembly.stats().keptBytes();
  }

  /** Returns the address space in use, resident or not. */
  public long mappedBytes() {
    return assembly.mappedBytes();
  }

  /** Returns all the bytes given back so far. */
  public long givenBackBytes() {
    return assembly.givenBackBytes();
  }

  /** Returns how many allocations of up to 256 KiB there were. Moving a buffer is one too. */
  public long smallAllocations() {
    return assembly.stats().usage().small();
  }

  /** Returns how many allocations above 256 KiB and up to 4 MiB there were. */
  public long largeAllocations() {
    return assembly.stats().usage().large();
  }

  /** Returns how many allocations above 4 MiB there were. */
  public long hugeAllocations() {
    return assembly.stats().usage().huge();
  }

  /**
   * Returns how many slots have been sent home to another thread's arena. They travel in batches,
   * so this trails the releases.
   */
  public long remoteFrees() {
    return assembly.stats().direct().remoteFrees();
  }

  /** Returns how many passes the releaser has made. */
  public long releaserPasses() {
    return assembly.passes();
  }

  /** Returns how many requests the limit has refused. */
  public long refusals() {
    return assembly.diagnostics().refusals().count();
  }

  @Override
  public String toString() {
    return "EbbMetric(liveBuffers: "
        + liveBuffers()
        + ", liveBytes: "
        + liveBytes()
        + ", usedDirectMemory: "
        + usedDirectMemory()
        + ", usedHeapMemory: "
        + usedHeapMemory()
        + ")";
  }
}
