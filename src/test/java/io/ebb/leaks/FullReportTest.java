package io.ebb.leaks;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.internal.diagnostics.leak.LeakRecord;
import io.ebb.internal.diagnostics.leak.LeakRecord.Subject;
import io.ebb.internal.diagnostics.leak.LeakTracker;
import io.ebb.internal.diagnostics.leak.Leakable;
import io.ebb.internal.diagnostics.leak.Leakable.Kind;
import io.ebb.internal.diagnostics.leak.Requests;
import io.ebb.internal.diagnostics.leak.ScopeLedger;
import io.ebb.internal.diagnostics.leak.Tracking;
import io.ebb.internal.diagnostics.report.Findings;
import io.ebb.internal.diagnostics.report.LeakReporter;
import io.ebb.internal.diagnostics.report.Site;
import io.ebb.internal.diagnostics.report.Totals;
import io.ebb.testing.CapturedLog;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.Timeout.ThreadMode;

/** A report over as many records as there can be. */
class FullReportTest {
  private static final String REPORTER = "reporter";

  @AutoClose private final CapturedLog log = new CapturedLog("io.ebb");
  private final AtomicLong now = new AtomicLong();
  private final LeakTracker tracker = new LeakTracker(Tracking.ALL, new Requests(true), now::get);
  private final LeakReporter reporter =
      new LeakReporter(tracker, () -> new Totals(0, 0, 0), () -> 0, site -> {}, () -> false);
  private final CompletableFuture<Void> halfWay = new CompletableFuture<>();
  private final CompletableFuture<Void> goOn = new CompletableFuture<>();
  private final Subject subject = new Subject(new HaltsAReport(), Kind.DIRECT, false, null);

  /** On a thread of their own, whose short stack is quick to read. */
  private final List<LeakRecord> records =
      CompletableFuture.supplyAsync(
              () ->
                  Stream.generate(() -> tracker.track(this, subject, 1))
                      .limit(LeakTracker.MAX_RECORDS)
                      .toList())
          .join();

  private final class HaltsAReport implements Leakable {
    private final AtomicInteger calls = new AtomicInteger();

    @Override
    public int bytes() {
      if (Thread.currentThread().getName().equals(REPORTER)
          && calls.incrementAndGet() == LeakTracker.MAX_RECORDS / 2) {
        halfWay.complete(null);
        goOn.join();
      }
      return 10;
    }

    @Override
    public boolean reclaim() {
      return true;
    }
  }

  private long unread() {
    return records.stream().filter(record -> !record.trace().isRead()).count();
  }

  @Test
  @Timeout(value = 120, threadMode = ThreadMode.SEPARATE_THREAD)
  void nothingThatAnEventLoopDoesWaitsForIt() throws Exception {
    now.addAndGet(TimeUnit.SECONDS.toNanos(5));
    FutureTask<Findings> report = new FutureTask<>(reporter::report);
    new Thread(report, REPORTER).start();
    halfWay.join();

    try {
      assertThat(tracker.untrack(records.get(0))).isTrue();
      assertThat(tracker.track(this, subject, 1)).isNotNull();
      assertThat(reporter.largestSite()).isPresent();
      ScopeLedger scope = reporter.openScope("connection");
      scope.count(1, 10);
      reporter.closeScope(scope);
      assertThat(log.lines()).hasSize(1);
    } finally {
      goOn.complete(null);
    }
    assertThat(report.get().sites())
        .singleElement()
        .returns((long) LeakTracker.MAX_RECORDS, Site::count);
  }

  @Test
  void theReleaserHasReadEveryTraceByTheTimeItsBufferIsOld() {
    for (int second = 0; second < 5; second++) {
      now.addAndGet(TimeUnit.SECONDS.toNanos(1));
      reporter.pass();
    }
    assertThat(unread()).isZero();
  }

  @Test
  void aRefusalAndAReportOnYoungBuffersReadOnlyAFewTraces() {
    double bytes =
        reporter.report().liveStacks().largest(1).stream()
            .mapToDouble(row -> row.amount().bytes())
            .sum();
    now.addAndGet(TimeUnit.SECONDS.toNanos(5));

    assertThat(reporter.largestSite()).isPresent();
    assertThat(bytes / 10 / LeakTracker.MAX_RECORDS).isBetween(0.85, 1.15);
    assertThat(unread()).isGreaterThan(LeakTracker.MAX_RECORDS * 9 / 10);
  }
}
