package io.ebb.internal.os;

import io.ebb.internal.jvm.Clock;
import io.netty.util.internal.PlatformDependent;
import java.lang.management.ManagementFactory;
import java.lang.management.MonitorInfo;
import java.lang.management.ThreadInfo;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** An OS and a clock that a test controls. Any thread may call any method. */
public final class FakeOs implements Os, Clock {
  private final int pageSize;
  private final boolean givesPagesBack;
  private final byte[] zeroPage;
  private final AtomicLong now = new AtomicLong();
  private final AtomicLong mapCalls = new AtomicLong();
  private final AtomicLong giveBackCalls = new AtomicLong();
  private final AtomicLong mappedBytes = new AtomicLong();
  private final AtomicLong pagesGivenBack = new AtomicLong();
  private final AtomicLong callsUntilFailure = new AtomicLong();
  private final List<BooleanSupplier> lockChecks = new CopyOnWriteArrayList<>();
  private volatile AssertionError callUnderLock;
  private volatile boolean nearMemoryLimit;
  private volatile Runnable giveBackHook = () -> {};
  private volatile Runnable mapHook = () -> {};

  public FakeOs(int pageSize) {
    this(pageSize, true);
  }

  private FakeOs(int pageSize, boolean givesPagesBack) {
    if (Integer.bitCount(pageSize) != 1 || pageSize < 4096 || pageSize > 65536) {
      throw new IllegalArgumentException("pageSize: " + pageSize + " (expected: 4 to 64 KiB)");
    }
    this.pageSize = pageSize;
    this.givesPagesBack = givesPagesBack;
    this.zeroPage = new byte[pageSize];
  }

  /** Like the fallback: every {@link #giveBack} is refused. */
  public static FakeOs wholeChunksOnly() {
    return new FakeOs(4096, false);
  }

  @Override
  public int pageSize() {
    return pageSize;
  }

  @Override
  public boolean givesPagesBack() {
    return givesPagesBack;
  }

  @Override
  public Region map(int size) {
    Pages.checkSize(size);
    mapCalls.incrementAndGet();
    checkNoLockIsHeld();
    mapHook.run();
    if (failsNow() || size > Integer.MAX_VALUE - pageSize) {
      throw new Refusal("The fake OS refused to map " + size + " bytes");
    }
    ByteBuffer padded = ByteBuffer.allocateDirect(size + pageSize);
    ByteBuffer bytes = padded.slice(pageSize - padded.alignmentOffset(0, pageSize), size);
    mappedBytes.addAndGet((long) Pages.covering(size, pageSize) * pageSize);
    return new Region(
        bytes, PlatformDependent.hasUnsafe() ? PlatformDependent.directBufferAddress(bytes) : 0);
  }

  @Override
  public boolean giveBack(Region region, int firstPage, int pages) {
    Pages.checkRange(region, firstPage, pages, pageSize);
    giveBackCalls.incrementAndGet();
    checkNoLockIsHeld();
    giveBackHook.run();
    if (failsNow() || !givesPagesBack) {
      return false;
    }
    for (int page = firstPage; page < firstPage + pages; page++) {
      int start = page * pageSize;
      region.bytes().put(start, zeroPage, 0, Math.min(pageSize, region.size() - start));
    }
    pagesGivenBack.addAndGet(pages);
    return true;
  }

  /** Makes each call fail the test if {@code holdsLock} is true on the calling thread. */
  public void forbid(BooleanSupplier holdsLock) {
    lockChecks.add(holdsLock);
  }

  private void checkNoLockIsHeld() {
    if (lockChecks.stream().anyMatch(BooleanSupplier::getAsBoolean) || holdsAMonitorOfEbb()) {
      callUnderLock = new AssertionError("A system call under a lock that an event loop may need");
      throw callUnderLock;
    }
  }

  @SuppressWarnings("deprecation") // threadId() came with Java 19.
  private static boolean holdsAMonitorOfEbb() {
    long[] self = {Thread.currentThread().getId()};
    ThreadInfo info = ManagementFactory.getThreadMXBean().getThreadInfo(self, true, false)[0];
    return info != null // There is none for a virtual thread.
        && Stream.of(info.getLockedMonitors())
            .map(MonitorInfo::getLockedStackFrame)
            .anyMatch(
                frame -> frame != null && frame.getClassName().startsWith("io.ebb.internal."));
  }

  /** Fails if any call ran under a lock, even where the releaser swallowed the failure. */
  public void assertNoCallWasUnderALock() {
    if (callUnderLock != null) {
      throw callUnderLock;
    }
  }

  @Override
  public boolean isNearMemoryLimit() {
    checkNoLockIsHeld();
    return nearMemoryLimit;
  }

  public void setNearMemoryLimit(boolean near) {
    nearMemoryLimit = near;
  }

  private boolean failsNow() {
    return callsUntilFailure.decrementAndGet() == 0;
  }

  @Override
  public String description() {
    return "a fake OS";
  }

  @Override
  public long nanoTime() {
    return now.get();
  }

  public void advance(Duration time) {
    now.addAndGet(time.toNanos());
  }

  /** Makes the {@code n}-th call from now fail, of either kind. The next call is 1; 0 is none. */
  public void failCall(long n) {
    callsUntilFailure.set(n);
  }

  /** Runs {@code hook} inside each {@link #giveBack}, before the pages are zeroed. */
  public void onGiveBack(Runnable hook) {
    giveBackHook = hook;
  }

  /** Runs {@code hook} inside each {@link #map}. */
  public void onMap(Runnable hook) {
    mapHook = hook;
  }

  /** Failed calls count too. */
  public long mapCalls() {
    return mapCalls.get();
  }

  /** Failed calls count too. */
  public long giveBackCalls() {
    return giveBackCalls.get();
  }

  public long systemCalls() {
    return mapCalls() + giveBackCalls();
  }

  /** All that was ever mapped, in whole pages. It never falls. */
  public long mappedBytes() {
    return mappedBytes.get();
  }

  public long pagesGivenBack() {
    return pagesGivenBack.get();
  }
}
