package io.ebb.internal.diagnostics.report;

import static java.util.stream.Collectors.joining;

import io.ebb.internal.diagnostics.leak.LeakRecord;
import io.ebb.internal.diagnostics.leak.LeakTracker;
import io.ebb.internal.diagnostics.leak.Leakable.Kind;
import io.ebb.internal.diagnostics.leak.LeakingScopes;
import io.ebb.internal.diagnostics.leak.ReferenceLog;
import io.ebb.internal.diagnostics.leak.ScopeLedger;
import io.ebb.internal.diagnostics.leak.Tracking;
import io.ebb.internal.diagnostics.leak.TrackingBoost;
import io.ebb.internal.diagnostics.report.FaultSites.FaultSite;
import io.ebb.internal.diagnostics.report.GrowthDetector.Outlook;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The way in: makes the reports on one tracker's records.
 *
 * <p>Any thread may call this, except {@link #pass}. A report works on its own copies and holds no
 * lock meanwhile, so it holds up no other thread.
 */
public final class LeakReporter {
  /** How many traces a report reads of buffers that are too young to be suspects. */
  private static final int READS_FOR_LIVE_STACKS = 2048;

  /** How many traces an event loop can afford to read, as it closes a scope or meets a refusal. */
  private static final int READS_ON_A_LOOP = 64;

  private static final Comparator<Site> LIKELIEST_LEAK_FIRST =
      Comparator.comparing((Site site) -> site.growth().isGrowing())
          .thenComparingDouble(
              site -> site.growth().isGrowing() ? site.growth().bytesPerSecond() : 0)
          .thenComparing(site -> site.proof().isProven())
          .thenComparingLong(Site::bytes)
          .thenComparingLong(Site::count)
          .reversed();

  // Users' log settings and alerts know it by this name.
  private static final InternalLogger logger =
      InternalLoggerFactory.getInstance("io.ebb.internal.leak.LeakReporter");

  private final LeakTracker tracker;
  private final Supplier<Totals> totals;
  private final LongSupplier unwrittenBytes;
  private final Consumer<Site> listener;
  private final TrackingBoost boost;
  private final CollectedSites collected;
  private final GrowthDetector growth;
  private final LastWords lastWords;
  private final FaultSites faults;
  private final LeakingScopes leakingScopes = new LeakingScopes();

  /**
   * Creates a reporter.
   *
   * @param totals the allocator's counts
   * @param listener hears of each site that is logged
   * @param nearMemoryLimit whether the container has little memory left
   */
  public LeakReporter(
      LeakTracker tracker,
      Supplier<Totals> totals,
      LongSupplier unwrittenBytes,
      Consumer<Site> listener,
      BooleanSupplier nearMemoryLimit) {
    this.tracker = tracker;
    this.totals = totals;
    this.unwrittenBytes = unwrittenBytes;
    this.listener = listener;
    boost = new TrackingBoost(tracker);
    faults = new FaultSites(tracker, logger);
    lastWords = new LastWords(totals, nearMemoryLimit, tracker.now());
    collected = new CollectedSites(tracker, listener);
    growth = new GrowthDetector(tracker, collected, totals, unwrittenBytes, logger, listener);
  }

  /** The releaser's share of the work. Only one thread may run passes. */
  public void pass() {
    boost.check();
    tracker.closeLook().tick(tracker.now());
    tracker.sampler().tick();
    collected.drain(); // Before all that needs Java heap: it frees memory even when that is full.
    faults.update();
    growth.tick();
    if (lastWords.areDue(tracker.now())) {
      logger.warn(
          "The container is near its memory limit, and Netty's buffers are still growing. The kernel"
              + " may soon kill this process. {}",
          ReportText.of(report()));
    }
  }

  /** Whether a garbage collection could make room for direct buffers. */
  public boolean mayFreeHugeBuffers() {
    return collected.awaitsViews()
        || !tracker
            .records(
                record ->
                    record.subject().kind() == Kind.DIRECT
                        && record.subject().memory().bytes() > LeakTracker.ALWAYS_TRACKED_ABOVE)
            .isEmpty();
  }

  /** Frees and logs the buffers that have been collected, and returns the bytes of all so far. */
  public long freeCollected() {
    collected.drain();
    return collected.freedBytes();
  }

  /** Stands in for the passes that will no longer come. */
  public void close() {
    boost.end();
    collected.drain();
  }

  /**
   * Raises the tracking level for a while.
   *
   * @return what happened, in sentences for the user
   * @throws IllegalArgumentException if the level is off, or the time isn't from 0 to 24 hours
   */
  public String track(Tracking level, Duration time) {
    return boost.start(level, time);
  }

  /** A {@code size,count} histogram of the capacities that were asked for while tracking was on. */
  public String sizes() {
    return tracker.sizes().counts().entrySet().stream()
        .map(row -> row.getKey() + "," + row.getValue() + "\n")
        .collect(joining("", "size,count\n", ""));
  }

  public ScopeLedger openScope(String name) {
    return new ScopeLedger(name, tracker.now());
  }

  /** Closes a scope, and logs what is still live in it. */
  public void closeScope(ScopeLedger scope) {
    if (!scope.close() || scope.isEmpty()) {
      return;
    }
    if (!leakingScopes.add(scope)) {
      tracker.countDropped();
    }
    // An event loop closes scopes, so the collected buffers of others are left to the releaser.
    Findings findings = findingsOf(scope, READS_ON_A_LOOP);
    if (!findings.sites().isEmpty()) {
      logger.warn("A scope closed with live buffers. {}", ReportText.of(findings));
      findings.sites().forEach(listener);
    }
  }

  /** The report on one scope. Its figures add up to the scope's counts, so none is an estimate. */
  public Findings report(ScopeLedger scope) {
    if (!scope.isEmpty()) {
      collected.drain();
    }
    return findingsOf(scope, LeakTracker.MAX_RECORDS);
  }

  private Findings findingsOf(ScopeLedger scope, int maxUnread) {
    List<LeakRecord> records = new ArrayList<>();
    if (!scope.isEmpty()) {
      // Those that this leaves out are still in the counts, as a site without a stack.
      SiteTable.sample(
          tracker.records(record -> record.subject().scope() == scope),
          maxUnread,
          (record, weight) -> records.add(record));
    }
    LiveStacks liveStacks = new LiveStacks();
    records.forEach(record -> liveStacks.add(record, 1));
    SiteTable sites = new SiteTable();
    collected.of(scope).forEach(sites::add);
    liveSitesOf(scope, records).forEach(sites::add);
    Totals counts = new Totals(scope.liveBuffers(), scope.liveBytes(), 0);
    return findings(scope.name(), sites, counts, Outlook.NONE, liveStacks);
  }

  private List<Site> liveSitesOf(ScopeLedger scope, List<LeakRecord> records) {
    Proof proof = scope.isClosed() ? Proof.OUTLIVED_SCOPE : Proof.LIVE_IN_SCOPE;
    List<Site> sites = new ArrayList<>();
    records.forEach(record -> sites.add(Site.of(proof, record, 1)));
    long count = scope.liveBuffers();
    long bytes = scope.liveBytes();
    for (List<Site> tracked : List.of(sites, collected.of(scope))) {
      for (Site site : tracked) {
        count -= site.spot().kind() == Kind.COMPOSITE ? 0 : site.count();
        bytes -= site.bytes();
      }
    }
    if (count > 0) {
      sites.add(Site.untracked(proof, scope, count, Math.max(0, bytes)));
    }
    return sites;
  }

  /** The report on the whole allocator. */
  public Findings report() {
    long now = tracker.now();
    return report(Proof.OLD, record -> now - record.allocatedAt() >= GrowthDetector.OLD_AFTER);
  }

  /** The report at the end of a run, when every live buffer but these is one too many. */
  Findings reportAtExit(Set<Object> excused) {
    return report(Proof.LIVE_AT_EXIT, record -> excused.stream().noneMatch(record::refersTo));
  }

  /** The leaks of a test that can be proven now, and that no earlier call has returned. */
  List<Site> droppedBy(String test) {
    List<LeakRecord> live = tracker.records(record -> test.equals(record.test()));
    if (!live.isEmpty()) {
      System.gc();
      // The JVM's own thread would queue them a moment too late.
      live.stream().filter(record -> record.refersTo(null)).forEach(LeakRecord::enqueue);
    }
    collected.drain();
    return collected.takeThoseOf(test);
  }

  List<FaultSite> faults() {
    return faults.update();
  }

  String describe(Site site) {
    return ReportText.of(withReferences(site), tracker.now(), ResourceLeakDetector.isEnabled());
  }

  private Findings report(Proof ofLiveBuffers, Predicate<LeakRecord> isSuspect) {
    collected.drain();
    Totals counts = totals.get();
    SiteTable sites = new SiteTable();
    // These first: a buffer that is filed in between is then missed once, and never counted twice.
    collected.all().forEach(sites::add);
    LiveStacks liveStacks = new LiveStacks();
    collected.lost().forEach((stack, amount) -> liveStacks.add(stack, amount, null));
    List<LeakRecord> records = tracker.records(record -> true);
    Map<ScopeLedger, List<LeakRecord>> byScope = new HashMap<>();
    leakingScopes.all().forEach(scope -> byScope.put(scope, new ArrayList<>()));
    for (LeakRecord record : records) {
      List<LeakRecord> ofScope = byScope.get(record.subject().scope());
      if (ofScope != null) {
        ofScope.add(record);
      } else if (isSuspect.test(record)) {
        sites.add(Site.of(ofLiveBuffers, record, record.weight()));
      }
    }
    byScope.forEach((scope, ofScope) -> liveSitesOf(scope, ofScope).forEach(sites::add));
    SiteTable.sample(records, READS_FOR_LIVE_STACKS, liveStacks::add);
    return findings(null, sites, counts, growth.last(), liveStacks);
  }

  /** The site with the most direct memory, from the last survey or else from a quick look. */
  public Optional<Site> largestSite() {
    Outlook survey = growth.last();
    return mostWaiting()
        .or(() -> largest(survey.sites()))
        .map(survey::withGrowth)
        .or(() -> largest(growth.suspects(tracker.now(), READS_ON_A_LOOP)))
        .or(() -> largest(leakingScopes.all().stream().map(LeakReporter::wholeOf).toList()));
  }

  /** A queue can fill the limit in seconds, before any of its buffers is old. */
  private Optional<Site> mostWaiting() {
    SiteTable sites = new SiteTable();
    SiteTable.sample(
        tracker.records(record -> record.isWaiting()),
        READS_ON_A_LOOP,
        (record, weight) -> sites.add(Site.of(Proof.WAITING, record, weight)));
    return largest(sites.joined()).filter(site -> site.bytes() > totals.get().liveBytes() / 2);
  }

  private static Site wholeOf(ScopeLedger scope) {
    return Site.untracked(Proof.OUTLIVED_SCOPE, scope, scope.liveBuffers(), scope.liveBytes());
  }

  private static Optional<Site> largest(List<Site> sites) {
    return sites.stream()
        .filter(site -> site.spot().kind() == Kind.DIRECT)
        .max(Comparator.comparingLong(Site::bytes));
  }

  /** A dropped buffer is old until it is collected. While the two grow, they are one leak. */
  private static List<Site> oneSiteForEachGrowingSpot(List<Site> sites, Outlook survey) {
    boolean anyMayGrow = survey.hidesGrowth();
    Map<List<?>, Site> joined = new HashMap<>();
    for (Site site : sites.stream().sorted(Comparator.comparing(Site::proof)).toList()) {
      boolean joins = (anyMayGrow || site.growth().isGrowing()) && site.proof() == Proof.OLD;
      List<?> collectedKey = List.of(Proof.COLLECTED, site.spot());
      joined.merge(
          joins && joined.containsKey(collectedKey)
              ? collectedKey
              : List.of(site.proof(), site.spot()),
          site,
          Site::plus);
    }
    return List.copyOf(joined.values());
  }

  private Site withReferences(Site site) {
    if (site.logs().isEmpty() || !site.isSuspect()) {
      return site;
    }
    List<ReferenceLog> sound =
        tracker.releasedLogs().stream()
            .filter(log -> log.allocation().read().site().equals(site.spot().stack()))
            .toList();
    return site.with(References.of(site.logs()).against(References.of(sound)));
  }

  private Findings findings(
      @Nullable String scope,
      SiteTable sites,
      Totals counts,
      Outlook survey,
      LiveStacks liveStacks) {
    OptionalLong secondsToLimit = survey.secondsToLimit(counts.headroom());
    long raisedFor = boost.check();
    long unwritten = scope == null ? unwrittenBytes.getAsLong() : Long.MAX_VALUE;
    return new Findings(
        scope,
        oneSiteForEachGrowingSpot(sites.joined().stream().map(survey::withGrowth).toList(), survey)
            .stream()
            .sorted(LIKELIEST_LEAK_FIRST)
            .map(site -> site.amid(unwritten))
            .map(site -> scope == null ? withReferences(site) : site)
            .toList(),
        scope == null ? faults.update() : List.of(),
        counts.liveBuffers(),
        counts.liveBytes(),
        survey.overall(),
        secondsToLimit,
        liveStacks,
        tracker.dropped(),
        tracker.tracking(),
        raisedFor,
        ResourceLeakDetector.isEnabled(),
        tracker.now());
  }
}
