package io.ebb.internal.diagnostics.report;

import io.ebb.internal.diagnostics.leak.CallStack;
import io.ebb.internal.diagnostics.leak.LeakRecord;
import io.ebb.internal.diagnostics.report.Site.Spot;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.ObjDoubleConsumer;

/** Sites, added up by their proof and spot. It is for one thread at a time. */
final class SiteTable {
  // The keys are lists, since a record's own equals would pin the class loader. Spot says how.
  private final Map<List<?>, Site> sites = new HashMap<>();

  private static List<?> keyOf(Site site) {
    return List.of(site.proof(), site.spot());
  }

  /** A spot without the line of its top frame: one call of one method. */
  private static List<?> callerOf(Spot spot) {
    List<StackTraceElement> frames = spot.stack().frames();
    return List.of(
        new Spot(spot.kind(), CallStack.NONE, false, spot.handler()),
        frames.get(0).getClassName() + '.' + frames.get(0).getMethodName(),
        frames.subList(1, frames.size()));
  }

  /**
   * Visits records with their weights, but about {@code maxUnread} at most of those whose trace is
   * still to be read. Those are drawn by their bytes, and stand for the others.
   */
  static void sample(List<LeakRecord> records, int maxUnread, ObjDoubleConsumer<LeakRecord> visit) {
    List<LeakRecord> unread = new ArrayList<>();
    for (LeakRecord record : records) {
      if (record.trace().isRead()) {
        visit.accept(record, record.weight());
      } else {
        unread.add(record);
      }
    }
    double mass = unread.stream().mapToDouble(LeakRecord::mass).sum();
    for (LeakRecord record : unread) {
      double chance =
          unread.size() <= maxUnread ? 1 : Math.min(1, maxUnread * record.mass() / mass);
      if (ThreadLocalRandom.current().nextDouble() < chance) {
        visit.accept(record, record.weight() / chance);
      }
    }
  }

  void add(Site site) {
    sites.merge(keyOf(site), site, Site::plus);
  }

  boolean contains(Site site) {
    return sites.containsKey(keyOf(site));
  }

  int size() {
    return sites.size();
  }

  List<Site> sites() {
    return List.copyOf(sites.values());
  }

  /**
   * The sites, with buffers that were picked as they grew counted where they were allocated, if
   * other buffers show that the same call allocates too. To the user, that is one site.
   */
  List<Site> joined() {
    Map<List<?>, Spot> allocators = new HashMap<>();
    sites.values().stream()
        .filter(site -> !site.spot().grown() && !site.stack().isEmpty())
        .sorted(Comparator.comparingLong(Site::bytes))
        .forEach(site -> allocators.put(callerOf(site.spot()), site.spot()));
    SiteTable joined = new SiteTable();
    for (Site site : sites.values()) {
      boolean grown = site.spot().grown() && !site.stack().isEmpty();
      joined.add(
          grown ? site.at(allocators.getOrDefault(callerOf(site.spot()), site.spot())) : site);
    }
    return joined.sites();
  }
}
