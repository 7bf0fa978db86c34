package io.ebb.internal.report;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.leak.CallStack;
import io.ebb.internal.leak.LeakRecord;
import io.ebb.internal.leak.LeakTracker;
import io.ebb.internal.leak.ScopeLedger;
import io.ebb.internal.netty.LeakRelay;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.internal.logging.InternalLogger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Consumer;

/**
 * The proven leaks: buffers that were collected unreleased. Each new site is logged, and passed on
 * to Netty's detector. Any thread may call this.
 */
final class CollectedSites {
  private static final int MAX_SITES = 1024;

  private final LeakTracker tracker;
  private final InternalLogger logger;
  private final Consumer<Site> listener;
  private final ShortLock lock = new ShortLock();

  // Guarded by the lock. In a scope's table, each record counts as one buffer.
  private final SiteTable all = new SiteTable();
  private final Map<ScopeLedger, SiteTable> byScope = new WeakHashMap<>();
  private final Map<CallStack, Amount> lost = new HashMap<>();

  CollectedSites(LeakTracker tracker, InternalLogger logger, Consumer<Site> listener) {
    this.tracker = tracker;
    this.logger = logger;
    this.listener = listener;
  }

  void drain() {
    for (LeakRecord record = tracker.pollCollected();
        record != null;
        record = tracker.pollCollected()) {
      boolean reclaimed = record.subject().memory().reclaim();
      Site site = Site.of(Proof.COLLECTED, record, record.weight());
      if (file(site, record, reclaimed)) {
        announce(site);
      }
    }
  }

  /** True if the site is new. */
  private boolean file(Site site, LeakRecord record, boolean reclaimed) {
    ScopeLedger scope = record.subject().scope();
    Site single = Site.of(Proof.COLLECTED, record, 1);
    lock.lock();
    try {
      boolean isNew = !all.contains(site);
      if (isNew && all.size() == MAX_SITES) {
        tracker.countDropped();
        return false;
      }
      all.add(site);
      if (!reclaimed) {
        lost.merge(site.spot().stack(), site.amount(), Amount::plus);
      }
      if (scope != null) {
        byScope.computeIfAbsent(scope, first -> new SiteTable()).add(single);
      }
      return isNew;
    } finally {
      lock.unlock();
    }
  }

  private void announce(Site site) {
    String text = ReportText.of(site, tracker.now(), ResourceLeakDetector.isEnabled());
    // It opens as Netty's line does, so that existing alerts match it.
    logger.error("LEAK: ByteBuf.release() was not called before it's garbage-collected. {}", text);
    listener.accept(site);
    LeakRelay.tellNetty("Ebb found this leak: " + text + "\nThe frames below only passed it on.");
  }

  List<Site> all() {
    lock.lock();
    try {
      return all.sites();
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
      SiteTable sites = byScope.get(scope);
      return sites == null ? List.of() : sites.sites();
    } finally {
      lock.unlock();
    }
  }
}
