package io.ebb.internal.diagnostics.report;

import io.ebb.internal.diagnostics.leak.CallStack;
import io.ebb.internal.diagnostics.leak.Handler;
import io.ebb.internal.diagnostics.leak.LeakRecord;
import io.ebb.internal.diagnostics.leak.LeakTracker;
import io.ebb.internal.diagnostics.leak.Leakable;
import io.ebb.internal.diagnostics.leak.Leakable.Kind;
import io.ebb.internal.diagnostics.leak.ScopeLedger;
import io.ebb.internal.diagnostics.report.Site.Spot;
import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.netty.LeakRelay;
import io.netty.util.ResourceLeakDetector;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The proven leaks: buffers that were collected unreleased. Each new site is logged, and passed on
 * to Netty's detector. Any thread may call this.
 */
final class CollectedSites {
  private static final int MAX_SITES = 1024;

  private static volatile boolean rehearsed;

  private final LeakTracker tracker;

  private final Consumer<Site> listener;
  private final ShortLock lock = new ShortLock();
  private final AtomicLong freedBytes = new AtomicLong();

  /** Collected buffers whose memory waits for the end of their views. */
  private final Queue<Leakable> viewed = new ConcurrentLinkedQueue<>();

  // Guarded by the lock, as is each scope's table, in which a record counts as one buffer.
  private final SiteTable all = new SiteTable();
  private final Map<CallStack, Amount> lost = new HashMap<>();
  private final Map<String, SiteTable> byTest = new HashMap<>();

  CollectedSites(LeakTracker tracker, Consumer<Site> listener) {
    this.tracker = tracker;

    this.listener = listener;
  }

  /** Files what has been collected. It ends even while a heavy leak keeps adding more. */
  void drain() {
    for (int left = viewed.size(); left > 0; left--) {
      Leakable memory = viewed.poll();
      if (memory != null) {
        reclaim(memory);
      }
    }
    boolean heapHasRoom = rehearse();
    for (int left = LeakTracker.MAX_RECORDS; left > 0; left--) {
      LeakRecord record = tracker.pollCollected();
      if (record == null) {
        return;
      }
      if (record.subject().kind() == Kind.UNPOOLED) {
        continue;
      }
      boolean reclaimed = reclaim(record.subject().memory());
      // On a full Java heap, the memory still goes back. Each further try would cost a collection.
      heapHasRoom = heapHasRoom && report(record, reclaimed);
      if (!heapHasRoom) {
        tracker.countDropped();
      }
    }
  }

  /** False if the memory stays live for good. */
  private boolean reclaim(Leakable memory) {
    if (memory.isViewed()) {
      return viewed.add(memory);
    }
    boolean freed = memory.reclaim();
    freedBytes.addAndGet(freed ? memory.bytes() : 0);
    return freed;
  }

  long freedBytes() {
    return freedBytes.get();
  }

  boolean awaitsViews() {
    return !viewed.isEmpty();
  }

  /**
   * Runs all the code under the lock once, on tables that no other thread can wait for. Its first
   * run loads classes, which may block or call an application's class loader.
   *
   * @return false if the Java heap is full
   */
  private boolean rehearse() {
    if (rehearsed) {
      return true;
    }
    try {
      CollectedSites scratch = new CollectedSites(tracker, listener);
      ScopeLedger scope = new ScopeLedger("", 0);
      for (int round = 0; round < 2; round++) { // The second site is compared and added.
        Spot spot = new Spot(Kind.DIRECT, CallStack.NONE, false, new Handler("", "", false));
        Site site = Site.untracked(Proof.COLLECTED, scope, 1, 1).at(spot);
        scratch.file(site, site, scope, false);
      }
      scratch.all();
      scratch.lost();
      rehearsed = true;
    } catch (OutOfMemoryError ignored) {
      // The next drain tries again.
    }
    return rehearsed;
  }

  /** False if the Java heap is full. */
  private boolean report(LeakRecord record, boolean reclaimed) {
    try {
      record.log().read();
      Site site = Site.of(Proof.COLLECTED, record, record.weight());
      if (file(site, Site.of(Proof.COLLECTED, record, 1), record.subject().scope(), reclaimed)) {
        announce(site);
      }
      return true;
    } catch (OutOfMemoryError full) {
      return false;
    }
  }

  /** True if the site is new. */
  private boolean file(Site site, Site single, @Nullable ScopeLedger scope, boolean reclaimed) {
    lock.lock();
    try {
      boolean isNew = !all.contains(site);
      if (isNew && all.size() == MAX_SITES) {
        tracker.countDropped();
        return false;
      }
      all.add(site);
      String test = site.oldest().test();
      if (test != null) {
        SiteTable ofTest = byTest.getOrDefault(test, new SiteTable());
        ofTest.add(site);
        byTest.put(test, ofTest);
      }
      if (!reclaimed) {
        lost.merge(site.spot().stack(), site.amount(), Amount::plus);
      }
      if (scope != null) {
        SiteTable sites = scope.collected instanceof SiteTable known ? known : new SiteTable();
        sites.add(single);
        scope.collected = sites;
      }
      return isNew;
    } finally {
      lock.unlock();
    }
  }

  private void announce(Site site) {
    String text = ReportText.of(site, tracker.now(), ResourceLeakDetector.isEnabled());

    listener.accept(site);
    LeakRelay.report(text);
  }

  List<Site> all() {
    lock.lock();
    try {
      return all.sites();
    } finally {
      lock.unlock();
    }
  }

  List<Site> takeThoseOf(String test) {
    lock.lock();
    try {
      SiteTable sites = byTest.remove(test);
      return sites == null ? List.of() : sites.sites();
    } finally {
      lock.unlock();
    }
  }

  /** The memory that couldn't be reclaimed, and so is still live, by the stack of its site. */
  Map<CallStack, Amount> lost() {
    lock.lock();
    try {
      return Map.copyOf(lost);
    } finally {
      lock.unlock();
    }
  }

  List<Site> of(ScopeLedger scope) {
    lock.lock();
    try {
      return scope.collected instanceof SiteTable sites ? sites.sites() : List.of();
    } finally {
      lock.unlock();
    }
  }
}
