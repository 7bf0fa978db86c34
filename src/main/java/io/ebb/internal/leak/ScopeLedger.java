package io.ebb.internal.leak;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/** A scope's exact counts. Any thread may call this. */
public final class ScopeLedger {
  private final String name;
  private final long openedAt;
  private final AtomicLong liveBuffers = new AtomicLong();
  private final AtomicLong liveBytes = new AtomicLong();
  private final AtomicBoolean closed = new AtomicBoolean();

  /** Its buffers that were collected unreleased. They stay in the counts. */
  final SiteTable collected = new SiteTable();

  ScopeLedger(String name, long openedAt) {
    this.name = name;
    this.openedAt = openedAt;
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

  long openedAt() {
    return openedAt;
  }

  /** True for the first caller. */
  boolean close() {
    return closed.compareAndSet(false, true);
  }
}
