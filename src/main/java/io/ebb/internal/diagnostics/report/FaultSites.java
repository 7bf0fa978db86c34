package io.ebb.internal.diagnostics.report;

import io.ebb.internal.diagnostics.leak.CallStack;
import io.ebb.internal.diagnostics.leak.Faults.Fault;
import io.ebb.internal.diagnostics.leak.LeakTracker;
import io.ebb.internal.jvm.ShortLock;
import io.netty.util.internal.logging.InternalLogger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The uses of released buffers, by where they threw. A new site gets a close look, and is logged
 * once its release is known. Any thread may call this.
 */
public final class FaultSites {
  private static final int MAX_SITES = 256;
  private static final int MOST_LOOKS_AT_A_SITE = 5;

  /**
   * The faults of one place, and in tests of one test.
   *
   * @param example the first whose release is known, or else the first
   * @param looks how many close looks it has asked for
   */
  public record FaultSite(Fault example, long count, int looks) {
    CallStack usedAt() {
      return example.use().read().fromCaller().site();
    }

    boolean isExplained() {
      return example.release() != null;
    }
  }

  private final LeakTracker tracker;
  private final InternalLogger logger;

  private final ShortLock lock = new ShortLock();

  private final Map<List<?>, FaultSite> sites = new HashMap<>();

  FaultSites(LeakTracker tracker, InternalLogger logger) {
    this.tracker = tracker;
    this.logger = logger;
  }

  /** Files the faults since the last call, and returns all sites, the most frequent first. */
  List<FaultSite> update() {
    List<Fault> faults = tracker.faults().take();
    List<List<?>> keys = new ArrayList<>();
    for (Fault fault : faults) {
      keys.add(keyOf(fault));
      if (fault.log() != null) {
        fault.log().read();
      }
    }
    int more = faults.isEmpty() ? 0 : tracker.faults().takeOnlyCounted();
    List<FaultSite> explained = new ArrayList<>();
    List<FaultSite> all;
    lock.lock();
    try {
      for (int i = 0; i < faults.size(); i++) {
        // Those that were only counted are shared out among those that were kept.
        file(keys.get(i), faults.get(i), 1 + (more + i) / faults.size(), explained);
      }
      if (!explained.isEmpty() && sites.values().stream().noneMatch(FaultSites::needsALook)) {
        tracker.closeLook().faultsAreExplained(tracker.now());
      }
      all = new ArrayList<>(sites.values());
    } finally {
      lock.unlock();
    }
    explained.forEach(site -> logger.error(FaultText.forTheLog(site)));
    all.sort(Comparator.comparingLong(FaultSite::count).reversed());
    return all;
  }

  /** The line that threw, and the application's line behind it. Many paths lead to those. */
  private static List<?> keyOf(Fault fault) {
    CallStack stack = fault.use().read().fromCaller();
    int own = Math.max(0, stack.applicationFrame());
    return stack.frames().isEmpty()
        ? List.of()
        : List.of(stack.frames().get(0), stack.frames().get(own), String.valueOf(fault.test()));
  }

  private static boolean needsALook(FaultSite site) {
    return !site.isExplained() && site.looks < MOST_LOOKS_AT_A_SITE;
  }

  private void file(List<?> key, Fault fault, int count, List<FaultSite> newlyExplained) {
    FaultSite known = sites.get(key);
    if (known == null && sites.size() == MAX_SITES) {
      tracker.countDropped();
      return;
    }
    boolean explains = fault.release() != null && (known == null || !known.isExplained());
    FaultSite site =
        known == null
            ? new FaultSite(fault, count, 0)
            : new FaultSite(explains ? fault : known.example, known.count + count, known.looks);
    if (explains) {
      newlyExplained.add(site);
    } else if (needsALook(site)
        && tracker.canLookCloser()
        && !tracker.closeLook().isOn()
        && tracker.closeLook().start(tracker.now(), false)) {
      site = new FaultSite(site.example, site.count, site.looks + 1);
    }
    sites.put(key, site);
  }
}
