package io.ebb.internal.leak;

import io.netty.util.ResourceLeakDetector;
import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Weighs the evidence in a tracker's records, for reports and for the log.
 *
 * <p>Any thread may call this. Allocating and releasing never take its lock.
 */
public final class LeakReporter {
  public static final long OLD_AFTER = TimeUnit.SECONDS.toNanos(5);
  public static final int MAX_SITES = 1024;
  public static final int MAX_LEAKING_SCOPES = 1024;

  private static final InternalLogger logger =
      InternalLoggerFactory.getInstance(LeakReporter.class);

  private final LeakTracker tracker;
  private final Consumer<Site> listener;
  private final Stacks stacks = new Stacks();
  private final SiteTable collected = new SiteTable();
  private final Set<ScopeLedger> leakingScopes = new LinkedHashSet<>();

  /**
   * Creates a reporter.
   *
   * @param listener hears of each site that is logged
   */
  public LeakReporter(LeakTracker tracker, Consumer<Site> listener) {
    this.tracker = tracker;
    this.listener = listener;
  }

  public ScopeLedger openScope(String name) {
    return new ScopeLedger(name, tracker.now());
  }

  /** Closes a scope, and logs what is still live in it. */
  public void closeScope(ScopeLedger scope) {
    if (!scope.close() || scope.liveBuffers() == 0) {
      return;
    }
    remember(scope);
    Findings findings = report(scope);
    if (!findings.sites().isEmpty()) {
      logger.warn("A scope closed with live buffers. {}", ReportText.of(findings));
      findings.sites().forEach(listener);
    }
  }

  private synchronized void remember(ScopeLedger scope) {
    if (leakingScopes.size() == MAX_LEAKING_SCOPES) {
      leakingScopes.removeIf(earlier -> earlier.liveBuffers() == 0);
    }
    if (leakingScopes.size() < MAX_LEAKING_SCOPES) {
      leakingScopes.add(scope);
    } else {
      tracker.countDropped();
    }
  }

  /** Deals with the buffers that were collected unreleased, and logs each new site. */
  public void drainCollected() {
    for (LeakRecord record = tracker.pollCollected();
        record != null;
        record = tracker.pollCollected()) {
      record.memory.reclaim();
      Site first = fileCollected(record);
      if (first != null) {
        // It opens as Netty's line does, so that existing alerts match it.
        logger.error(
            "LEAK: ByteBuf.release() was not called before it's garbage-collected. {}",
            ReportText.of(first, tracker.now(), ResourceLeakDetector.isEnabled()));
        listener.accept(first);
      }
    }
  }

  /** Returns the site if it is new. */
  private synchronized @Nullable Site fileCollected(LeakRecord record) {
    Site site = Site.of(Proof.COLLECTED, record, record.weight, stacks);
    boolean isNew = !collected.contains(site);
    if (isNew && collected.size() == MAX_SITES) {
      tracker.countDropped();
      return null;
    }
    collected.add(site);
    if (record.scope != null) {
      record.scope.collected.add(Site.of(Proof.COLLECTED, record, 1, stacks));
    }
    return isNew ? site : null;
  }

  /** The report on one scope. Its figures add up to the scope's counts, so none is an estimate. */
  public Findings report(ScopeLedger scope) {
    if (scope.liveBuffers() == 0) {
      return findings(scope.name(), List.of(), 0, 0);
    }
    drainCollected();
    List<LeakRecord> records = tracker.records(record -> record.scope == scope);
    synchronized (this) {
      List<Site> sites = sitesOf(scope, records).largestFirst();
      return findings(scope.name(), sites, scope.liveBuffers(), scope.liveBytes());
    }
  }

  private SiteTable sitesOf(ScopeLedger scope, List<LeakRecord> records) {
    Proof proof = scope.isClosed() ? Proof.OUTLIVED_SCOPE : Proof.LIVE_IN_SCOPE;
    SiteTable sites = new SiteTable();
    sites.addAll(scope.collected);
    records.forEach(record -> sites.add(Site.of(proof, record, 1, stacks)));
    long count = scope.liveBuffers() - sites.count();
    long bytes = Math.max(0, scope.liveBytes() - sites.bytes());
    if (count > 0) {
      long since = scope.openedAt();
      sites.add(new Site(proof, List.of(), null, count, bytes, false, since, null, scope.name()));
    }
    return sites;
  }

  /** The report on the whole allocator, whose counts the caller passes in. */
  public Findings report(long liveBuffers, long liveBytes) {
    long now = tracker.now();
    List<LeakRecord> suspects =
        tracker.records(
            record ->
                now - record.allocatedAt >= OLD_AFTER
                    || (record.scope != null && record.scope.isClosed()));
    synchronized (this) {
      leakingScopes.removeIf(scope -> scope.liveBuffers() == 0);
      Map<ScopeLedger, List<LeakRecord>> byScope = new HashMap<>();
      leakingScopes.forEach(scope -> byScope.put(scope, new ArrayList<>()));
      SiteTable sites = new SiteTable();
      sites.addAll(collected);
      for (LeakRecord record : suspects) {
        List<LeakRecord> ofScope = byScope.get(record.scope);
        if (ofScope != null) {
          ofScope.add(record);
        } else if (now - record.allocatedAt >= OLD_AFTER) {
          sites.add(Site.of(Proof.OLD, record, record.weight, stacks));
        }
      }
      byScope.forEach(
          (scope, records) ->
              sitesOf(scope, records).largestFirst().stream()
                  .filter(site -> site.proof() != Proof.COLLECTED) // Those are in already.
                  .forEach(sites::add));
      return findings(null, sites.largestFirst(), liveBuffers, liveBytes);
    }
  }

  private Findings findings(@Nullable String scope, List<Site> sites, long buffers, long bytes) {
    return new Findings(
        scope,
        sites,
        buffers,
        bytes,
        tracker.dropped(),
        tracker.tracking(),
        ResourceLeakDetector.isEnabled(),
        tracker.now());
  }
}
