package io.ebb.internal.leak;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Sites, added up by their key. Guarded by the reporter's lock. */
final class SiteTable {
  private final Map<Site.Key, Site> sites = new HashMap<>();

  void add(Site site) {
    sites.merge(site.key(), site, Site::plus);
  }

  void addAll(SiteTable other) {
    other.sites.values().forEach(this::add);
  }

  boolean contains(Site site) {
    return sites.containsKey(site.key());
  }

  int size() {
    return sites.size();
  }

  long count() {
    return sites.values().stream().mapToLong(Site::count).sum();
  }

  long bytes() {
    return sites.values().stream().mapToLong(Site::bytes).sum();
  }

  List<Site> largestFirst() {
    return sites.values().stream()
        .sorted(Comparator.comparingLong(Site::bytes).thenComparingLong(Site::count).reversed())
        .toList();
  }
}
