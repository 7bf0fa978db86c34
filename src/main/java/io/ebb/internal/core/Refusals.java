package io.ebb.internal.core;

import io.ebb.internal.heap.Limit;
import io.ebb.internal.os.Clock;
import io.ebb.internal.report.LeakReporter;
import io.ebb.internal.report.ReportText;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Counts and words the refusals at the limit. Any thread may call this. */
final class Refusals {
  /** Refusals come in storms, and finding the largest leak site reads every record. */
  private static final long SITE_KEPT = TimeUnit.SECONDS.toNanos(1);

  private final Limit limit;
  private final LeakReporter leaks;
  private final Clock clock;
  private final AtomicLong count = new AtomicLong();

  private final AtomicLong lookedAt;
  private volatile String largestSite = "";

  Refusals(Limit limit, LeakReporter leaks, Clock clock) {
    this.limit = limit;
    this.leaks = leaks;
    this.clock = clock;
    lookedAt = new AtomicLong(clock.nanoTime() - SITE_KEPT);
  }

  OutOfMemoryError refuse(int size, long liveBytes) {
    count.incrementAndGet();
    long held = limit.held();
    FlightEvents.refusal(size, liveBytes, held, limit.max());
    return new OutOfMemoryError(
        String.format(
            Locale.ROOT,
            "Ebb can't allocate %d bytes of direct memory: %d bytes are live and %d are held, and"
                + " %s is %d. Release buffers sooner or raise the limit.%s",
            size,
            liveBytes,
            held,
            PropertyReader.MAX_DIRECT_MEMORY,
            limit.max(),
            largestSite()));
  }

  private String largestSite() {
    long now = clock.nanoTime();
    long last = lookedAt.get();
    // One thread looks, and the others quote the last answer rather than wait.
    if (now - last >= SITE_KEPT && lookedAt.compareAndSet(last, now)) {
      largestSite =
          leaks
              .largestSite()
              .map(site -> " Largest leak site: " + ReportText.summary(site))
              .orElse("");
    }
    return largestSite;
  }

  long count() {
    return count.get();
  }
}
