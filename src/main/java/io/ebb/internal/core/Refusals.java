package io.ebb.internal.core;

import io.ebb.internal.heap.Limit;
import io.ebb.internal.leak.LeakReporter;
import io.ebb.internal.leak.ReportText;
import io.ebb.internal.os.Clock;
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

  private String largestSite = "";
  private long foundAt;

  Refusals(Limit limit, LeakReporter leaks, Clock clock) {
    this.limit = limit;
    this.leaks = leaks;
    this.clock = clock;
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

  private synchronized String largestSite() {
    if (largestSite.isEmpty() || clock.nanoTime() - foundAt > SITE_KEPT) {
      largestSite =
          leaks.report(0, 0).sites().stream()
              .findFirst()
              .map(site -> " Largest leak site: " + ReportText.summary(site))
              .orElse("");
      foundAt = clock.nanoTime();
    }
    return largestSite;
  }

  long count() {
    return count.get();
  }
}
