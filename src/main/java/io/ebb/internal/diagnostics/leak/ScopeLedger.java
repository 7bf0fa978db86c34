package io.ebb.internal.diagnostics.leak;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A scope's exact counts, in which a collected buffer stays. Any thread may call this. */
public final class ScopeLedger {
  /**
   * What the reports keep of its collected buffers, under their lock. A weak map there could wait
   * for the JDK's lock on its queue.
   */
  public @Nullable Object collected;

  private final String name;
  private final long openedAt;
  private final AtomicLong liveBuffers = new AtomicLong();
  private final AtomicLong liveBytes = new AtomicLong();
  private final AtomicBoolean closed = new AtomicBoolean();

  /** Composites are no part of the counts, but a tracked one that is left behind is reported. */
  private final AtomicLong trackedComposites = new AtomicLong();

  public ScopeLedger(String name, long openedAt) {
    this.name = name;
    this.openedAt = openedAt;
  }

  public void countTrackedComposites(int change) {
    trackedComposites.addAndGet(change);
  }

  /** Whether a report would have nothing to show. */
  public boolean isEmpty() {
    return liveBuffers() == 0 && trackedComposites.get() == 0;
  }

  public void count(int buffers, int bytes) {
    liveBytes.addAndGet(bytes);
    liveBuffers.addAndGet(buffers);
  }

  public String name() {
    return name;
  }

  public long liveBuffers() {
    return liveBuffers.get();
  }

  public long liveBytes() {
    return liveBytes.get();
  }

  public boolean isClosed() {
    return closed.get();
  }

  public long openedAt() {
    return openedAt;
  }

  /** True for the first caller. */
  public boolean close() {
    return closed.compareAndSet(false, true);
  }
}
