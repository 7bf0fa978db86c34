package io.ebb.jcstress;

import io.ebb.internal.os.Os;
import io.ebb.internal.os.OsDetector;
import io.ebb.internal.os.Region;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The real OS, which lingers before it takes pages back. That widens the moment in which a sweep
 * has chosen its pages and holds no lock, and lets another actor tell that it has hit that moment.
 */
@SuppressWarnings("ThreadPriorityCheck") // The other actor may need this CPU.
final class LingeringOs implements Os {
  private static final long LONGEST_WAIT = TimeUnit.MILLISECONDS.toNanos(5);

  private final Os real = OsDetector.direct();

  /** Odd while a call lingers or runs. One sweep runs at a time. */
  private final AtomicInteger phase = new AtomicInteger();

  private volatile int hurriedPhase;
  private volatile boolean lingers = true;

  /**
   * Runs an action, and says whether all of it fell into one call of {@link #giveBack}. If so, that
   * call's pages have gone by the time this returns.
   */
  boolean runsDuringGiveBack(Runnable action) {
    int before = phase.get();
    action.run();
    if (before % 2 == 0 || phase.get() != before) {
      return false;
    }
    hurriedPhase = before;
    while (phase.get() == before) {
      Thread.yield();
    }
    return true;
  }

  void stopLingering() {
    lingers = false;
  }

  @Override
  public boolean giveBack(Region region, int firstPage, int pages) {
    int call = phase.incrementAndGet();
    try {
      long start = System.nanoTime();
      while (lingers && hurriedPhase != call && System.nanoTime() - start < LONGEST_WAIT) {
        Thread.yield();
      }
      return real.giveBack(region, firstPage, pages);
    } finally {
      phase.incrementAndGet();
    }
  }

  @Override
  public int pageSize() {
    return real.pageSize();
  }

  @Override
  public boolean givesPagesBack() {
    return real.givesPagesBack();
  }

  @Override
  public Region map(int size) {
    return real.map(size);
  }

  @Override
  public void discard(Region region) {
    real.discard(region);
  }

  @Override
  public String description() {
    return real.description();
  }
}
