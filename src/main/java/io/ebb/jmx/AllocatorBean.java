package io.ebb.jmx;

import io.ebb.EbbAllocator;
import javax.management.DynamicMBean;
import javax.management.StandardMBean;

/** Answers JMX calls from an allocator. Any thread may call it. */
final class AllocatorBean implements EbbAllocatorMXBean {
  private final EbbAllocator allocator;

  AllocatorBean(EbbAllocator allocator) {
    this.allocator = allocator;
  }

  /** For the agent, which calls this by reflection, and registers the bean behind a weak proxy. */
  static DynamicMBean dynamic(EbbAllocator allocator) {
    return new StandardMBean(new AllocatorBean(allocator), EbbAllocatorMXBean.class, true);
  }

  @Override
  public long getUsedDirectMemory() {
    return allocator.metric().usedDirectMemory();
  }

  @Override
  public long getUsedHeapMemory() {
    return allocator.metric().usedHeapMemory();
  }

  @Override
  public long getMaxDirectMemory() {
    return allocator.metric().maxDirectMemory();
  }

  @Override
  public long getLiveBuffers() {
    return allocator.metric().liveBuffers();
  }

  @Override
  public long getLiveBytes() {
    return allocator.metric().liveBytes();
  }

  @Override
  public long getCachedBytes() {
    return allocator.metric().cachedBytes();
  }

  @Override
  public long getKeptBytes() {
    return allocator.metric().keptBytes();
  }

  @Override
  public long getHeldBytes() {
    return allocator.metric().heldBytes();
  }

  @Override
  public long getMappedBytes() {
    return allocator.metric().mappedBytes();
  }

  @Override
  public long getGivenBackBytes() {
    return allocator.metric().givenBackBytes();
  }

  @Override
  public long getSmallAllocations() {
    return allocator.metric().smallAllocations();
  }

  @Override
  public long getLargeAllocations() {
    return allocator.metric().largeAllocations();
  }

  @Override
  public long getHugeAllocations() {
    return allocator.metric().hugeAllocations();
  }

  @Override
  public long getRemoteFrees() {
    return allocator.metric().remoteFrees();
  }

  @Override
  public long getReleaserPasses() {
    return allocator.metric().releaserPasses();
  }

  @Override
  public long getRefusals() {
    return allocator.metric().refusals();
  }

  @Override
  public String leakReport() {
    return allocator.leakReport().toString();
  }

  @Override
  public String dumpStats() {
    return allocator.dumpStats();
  }

  @Override
  public long trim() {
    return allocator.trim();
  }
}
