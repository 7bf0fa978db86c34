package io.ebb.internal.diagnostics;

import io.ebb.internal.diagnostics.backlog.Backlogs;
import io.ebb.internal.diagnostics.report.Advice;
import io.ebb.internal.diagnostics.report.LeakReporter;
import io.ebb.internal.diagnostics.report.ReportText;
import io.ebb.internal.jvm.Clock;
import io.ebb.internal.memory.pool.PoolStats;
import io.ebb.internal.memory.pool.Shortage;
import io.ebb.internal.memory.space.Limit;
import io.ebb.internal.netty.NettyInternals;
import io.ebb.internal.os.Os;
import io.ebb.internal.settings.PropertyReader;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Counts and words the refusals at the limit. Any thread may call this. */
public final class Refusals implements Shortage {
  /** Refusals come in storms, and finding the largest leak site reads every record. */
  private static final long SITE_KEPT = TimeUnit.SECONDS.toNanos(1);

  private static final String SOONER = "Release buffers sooner or raise the limit.";

  /** The agent relocates a string that starts with Netty's package, as shading does. */
  private static final String NETTYS_LIMIT = "io.netty.maxDirectMemory";

  private final Limit limit;
  private final String limitName;
  private final LeakReporter leaks;
  private final Backlogs backlogs;
  private final LastResort lastResort;
  private final boolean limitIsNettys;
  private final Clock clock;
  private final AtomicLong count = new AtomicLong();

  private final AtomicLong lookedAt;
  private volatile String largestSite = "";
  private volatile String backlog = "";

  Refusals(
      Limit limit,
      boolean limitIsNettys,
      LeakReporter leaks,
      Backlogs backlogs,
      LastResort lastResort,
      Clock clock) {
    this.lastResort = lastResort;
    this.limitIsNettys = limitIsNettys;
    this.limit = limit;
    this.limitName =
        limitIsNettys
            ? String.format(
                "Netty's limit (%s, else -XX:MaxDirectMemorySize, else -Xmx)", NETTYS_LIMIT)
            : PropertyReader.MAX_DIRECT_MEMORY;
    this.leaks = leaks;
    this.backlogs = backlogs;
    this.clock = clock;
    lookedAt = new AtomicLong(clock.nanoTime() - SITE_KEPT);
  }

  @Override
  public boolean freeWhatWasDropped() {
    return lastResort.collect();
  }

  @Override
  public OutOfMemoryError refuse(int size, PoolStats pool) {
    count.incrementAndGet();
    long live = Math.max(0, pool.direct().liveBytes());
    long held = limit.held();
    FlightEvents.refusal(size, live, held, limit.max());
    lookForCulprits(live);
    return error(
        size,
        String.format(
            Locale.ROOT,
            "%d bytes are live and %d are held, and %s is %d. %s%s",
            live,
            held,
            limitName,
            limit.max(),
            cause(size, live, held, pool),
            largestSite));
  }

  private String cause(int size, long live, long held, PoolStats pool) {
    if (size > limit.max()) {
      return "The request alone is above the limit: ask for less, or raise it.";
    }
    String waiting = backlog;
    if (!waiting.isEmpty()) {
      return waiting;
    }
    long slight = limit.max() / 16;
    long others = limit.max() - limit.room() - held;
    if (others > slight && live + size <= limit.max()) {
      return (limitIsNettys
              ? "Netty's unpooled buffers hold "
              : "Other copies of Ebb in this process hold ")
          + others
          + " bytes of the limit. "
          + SOONER;
    }
    if (held - live <= slight || live + size > limit.max()) {
      return SOONER;
    }
    if (pool.osKeepsPages()) {
      return "The OS won't take free pages back; an earlier log line says why.";
    }
    long cached = Math.min(pool.cachedDirectBytes(), held - live);
    return String.format(
        Locale.ROOT,
        "The rest is free but can't go back: %d bytes are in the caches of busy or blocked event"
            + " loops, and %d share their pages with live buffers or those caches. See"
            + " dumpStats(), copy long-lived small buffers to the heap, or raise the limit.",
        cached,
        held - live - cached);
  }

  @Override
  public OutOfMemoryError explain(int size, Os.Refusal refusal) {
    return error(size, String.valueOf(refusal.getMessage()));
  }

  /** Spark knows a refusal by Netty's type, and Arrow by the JDK's words. */
  private static OutOfMemoryError error(int size, String why) {
    return NettyInternals.outOfDirectMemory(
        "Ebb can't allocate "
            + size
            + " bytes of direct memory: "
            + why
            + " (Cannot reserve "
            + size
            + " bytes of direct buffer memory)");
  }

  private void lookForCulprits(long live) {
    long now = clock.nanoTime();
    long last = lookedAt.get();
    // One thread looks, and the others quote the last answer rather than wait.
    if (now - last >= SITE_KEPT && lookedAt.compareAndSet(last, now)) {
      backlog = backlogs.explainRefusal(Math.max(live, limit.max() / 2), now);
      largestSite =
          leaks
              .largestSite()
              .map(
                  site ->
                      " Largest leak site: " + ReportText.summary(site) + ". " + Advice.of(site))
              .orElse("");
    }
  }

  public long count() {
    return count.get();
  }
}
