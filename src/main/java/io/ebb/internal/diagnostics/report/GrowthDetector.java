package io.ebb.internal.diagnostics.report;

import static java.util.stream.Collectors.groupingBy;

import io.ebb.internal.diagnostics.leak.LeakRecord;
import io.ebb.internal.diagnostics.leak.LeakTracker;
import io.ebb.internal.diagnostics.leak.Leakable.Kind;
import io.ebb.internal.diagnostics.leak.ReferenceLog;
import io.ebb.internal.diagnostics.leak.Trace;
import io.ebb.internal.diagnostics.leak.Tracking;
import io.ebb.internal.diagnostics.report.Site.Spot;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.internal.logging.InternalLogger;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * Keeps the history of each spot, and warns of one that keeps growing.
 *
 * <p>Only the releaser calls {@link #tick}. Any thread may read the last survey.
 */
final class GrowthDetector {
  /** A younger buffer is most likely in use, so it is no suspect. */
  static final long OLD_AFTER = TimeUnit.SECONDS.toNanos(5);

  private static final long TICK = TimeUnit.SECONDS.toNanos(1);

  /** The traces of a full tracker are read in four ticks, so before its buffers are old. */
  private static final int READS_PER_TICK = LeakTracker.MAX_RECORDS / 4;

  private static final int MAX_SPOTS = 256;
  private static final int POINTS_OF_A_PAUSE = 3;

  /** A spot with more records than this loses nothing that matters when they are thinned. */
  private static final int CROWD = 128;

  // When the limit is this near, a warning can't wait until a cache would have filled.
  private static final long URGENT_SECONDS_LEFT = TimeUnit.MINUTES.toSeconds(10);
  private static final long URGENT_SECONDS_OF_GROWTH = TimeUnit.MINUTES.toSeconds(3);

  /** What a survey found. Immutable. */
  record Outlook(List<Site> sites, Map<Spot, Growth> growths, Growth overall) {
    static final Outlook NONE = new Outlook(List.of(), Map.of(), Growth.UNKNOWN);

    Site withGrowth(Site site) {
      Growth growth = growthOf(site.spot());
      // Too few samples can make a leak look level. Collected buffers only add up, so any rise is
      // real.
      boolean stillLeaks =
          site.proof() == Proof.COLLECTED
              && growth.trend() == Growth.Course.STEADY
              && growth.history().at(0) > growth.history().at(POINTS_OF_A_PAUSE);
      return site.with(stillLeaks ? growth.inDoubt() : growth);
    }

    Growth growthOf(Spot spot) {
      Growth growth = growths.getOrDefault(spot, Growth.UNKNOWN);
      return growth.trend() == Growth.Course.STEADY && hidesGrowth() ? growth.inDoubt() : growth;
    }

    /** The counts are exact. If they grow and no spot does, the noise of a sample hides it. */
    boolean hidesGrowth() {
      return overall.isGrowing() && growths.values().stream().noneMatch(Growth::isGrowing);
    }

    /** Ebb frees what it can of a collected leak, and such a leak may never reach the limit. */
    private boolean isReclaimed(Spot spot) {
      return !overall.isGrowing()
          && sites.stream()
              .anyMatch(site -> site.proof() == Proof.COLLECTED && site.spot().equals(spot));
    }

    OptionalLong secondsToLimit(long headroom) {
      double rate = 0;
      for (Map.Entry<Spot, Growth> entry : growths.entrySet()) {
        if (entry.getKey().kind() == Kind.DIRECT
            && entry.getValue().isGrowing()
            && !isReclaimed(entry.getKey())) {
          rate += entry.getValue().bytesPerSecond();
        }
      }
      return rate > 0 ? OptionalLong.of((long) (headroom / rate)) : OptionalLong.empty();
    }
  }

  private final LeakTracker tracker;
  private final CollectedSites collected;
  private final Supplier<Totals> totals;
  private final LongSupplier unwrittenBytes;
  private final InternalLogger logger;
  private final Consumer<Site> listener;

  private final Map<Spot, History> histories = new HashMap<>();
  private final Set<Spot> warnedOf = new HashSet<>();
  private final Set<Spot> lookedAt = new HashSet<>();
  private History overall = History.EMPTY;
  private long tickedAt;
  private long surveyedAt;

  private volatile Outlook last = Outlook.NONE;

  GrowthDetector(
      LeakTracker tracker,
      CollectedSites collected,
      Supplier<Totals> totals,
      LongSupplier unwrittenBytes,
      InternalLogger logger,
      Consumer<Site> listener) {
    this.tracker = tracker;
    this.collected = collected;
    this.totals = totals;
    this.unwrittenBytes = unwrittenBytes;
    this.logger = logger;
    this.listener = listener;
    tickedAt = tracker.now();
    surveyedAt = tickedAt;
  }

  Outlook last() {
    return last;
  }

  void tick() {
    long now = tracker.now();
    if (now - tickedAt < TICK) {
      return;
    }
    tickedAt = now;
    readTraces(now);
    if (!tracker.closeLook().isOn() && tracker.tracking() != Tracking.ALL) {
      readReleasedLogs();
    }
    if (tracker.isCrowded()) {
      tracker.records(record -> record.trace().isRead()).stream()
          .collect(groupingBy(Spot::of))
          .values()
          .stream()
          .filter(records -> records.size() > CROWD)
          .forEach(tracker::thin);
    }
    long steps = (now - surveyedAt) / Series.STEP;
    if (steps > 0) {
      surveyedAt += steps * Series.STEP;
      survey(now, (int) Math.min(steps, Series.MAX_POINTS));
    }
  }

  /** Reads ahead for buffers that stay, so that no report has many to read. It saves heap too. */
  private void readTraces(long now) {
    List<LeakRecord> unread =
        tracker.records(record -> now - record.allocatedAt() >= TICK && !isRead(record));
    int left = READS_PER_TICK;
    for (int i = 0; i < unread.size() && left > 0; i++) {
      LeakRecord record = unread.get(i);
      left -= record.log().size();
      record.log().read();
      var unused = record.journey().request();
      Trace lastUse = record.lastUse();
      if (lastUse != null) {
        lastUse.read();
      }
    }
  }

  /** An unread trace keeps classes alive. There is no hurry, and pages wait meanwhile. */
  private void readReleasedLogs() {
    int left = READS_PER_TICK / 16;
    for (ReferenceLog log : tracker.releasedLogs()) {
      if (left > 0 && !log.isRead()) {
        left -= log.size();
        log.read();
      }
    }
  }

  private static boolean isRead(LeakRecord record) {
    Trace lastUse = record.lastUse();
    return record.log().isRead() && (lastUse == null || lastUse.isRead());
  }

  /** The old and the collected buffers, at the cost of about {@code maxUnread} traces at most. */
  List<Site> suspects(long now, int maxUnread) {
    SiteTable sites = new SiteTable();
    collected.all().forEach(sites::add);
    SiteTable.sample(
        tracker.records(record -> now - record.allocatedAt() >= OLD_AFTER),
        maxUnread,
        (record, weight) -> sites.add(Site.of(Proof.OLD, record, weight)));
    return sites.joined();
  }

  private void survey(long now, int steps) {
    List<Site> sites = suspects(now, READS_PER_TICK);
    // A dropped buffer is old until it is collected, so only the two together grow steadily.
    Map<Spot, Site> bySpot = new HashMap<>();
    sites.stream()
        .sorted(Comparator.comparing(Site::proof))
        .forEach(site -> bySpot.merge(site.spot(), site, Site::plus));
    long unwritten = unwrittenBytes.getAsLong();
    bySpot.replaceAll((spot, site) -> site.amid(unwritten));
    extendHistories(bySpot, steps);
    Totals exact = totals.get();
    overall = overall.then(steps, new Amount(exact.liveBuffers(), exact.liveBytes(), 0));

    Map<Spot, Growth> growths = new HashMap<>();
    histories.forEach((spot, history) -> growths.put(spot, history.growth()));
    Outlook survey = new Outlook(sites, growths, overall.growth());
    last = survey;
    OptionalLong secondsLeft = survey.secondsToLimit(exact.headroom());
    bySpot.values().forEach(site -> lookCloserIfItRises(site, now));
    bySpot.values().forEach(site -> warnIfDue(survey.withGrowth(site), secondsLeft, now));
  }

  private void extendHistories(Map<Spot, Site> bySpot, int steps) {
    bySpot.keySet().forEach(spot -> histories.putIfAbsent(spot, History.EMPTY));
    histories.replaceAll(
        (spot, history) -> {
          Site site = bySpot.get(spot);
          return history.then(steps, site == null ? Amount.NONE : site.amount());
        });
    histories.values().removeIf(History::isOver);
    // The smallest go. A leak comes back once it has outgrown them.
    histories.entrySet().stream()
        .sorted(Map.Entry.comparingByValue(Comparator.comparingLong(History::mass).reversed()))
        .skip(MAX_SPOTS)
        .map(Map.Entry::getKey)
        .toList()
        .forEach(histories::remove);
    warnedOf.retainAll(histories.keySet());
    lookedAt.retainAll(histories.keySet());
  }

  /**
   * Once for each spot, and before its trend is certain, so that the first report has the lines.
   */
  private void lookCloserIfItRises(Site site, long now) {
    History history = histories.get(site.spot());
    if (history != null
        && history.buffers().length() > 1
        && history.buffers().at(0) > history.buffers().at(1)
        && site.spot().kind() != Kind.UNPOOLED
        && !site.isBacklog()
        && !lookedAt.contains(site.spot())
        && tracker.canLookCloser()
        && tracker.closeLook().start(now, true)) {
      lookedAt.add(site.spot());
    }
  }

  private void warnIfDue(Site site, OptionalLong secondsLeft, long now) {
    Growth growth = site.growth();
    OptionalLong left = site.spot().kind() == Kind.DIRECT ? secondsLeft : OptionalLong.empty();
    boolean urgent =
        growth.isGrowing()
            && growth.seconds() >= URGENT_SECONDS_OF_GROWTH
            && left.orElse(Long.MAX_VALUE) < URGENT_SECONDS_LEFT;
    if ((growth.sustained() || urgent) && warnedOf.add(site.spot())) {
      logger.warn(ReportText.warning(site, left, now, ResourceLeakDetector.isEnabled()));
      listener.accept(site);
    }
  }
}
