package io.ebb.bench.demo.soak;

import static io.ebb.bench.support.report.Table.mebibytes;
import static io.ebb.bench.support.report.Table.number;

import io.ebb.bench.support.loopback.ServerProcess;
import io.ebb.bench.support.loopback.Tally;
import io.ebb.bench.support.report.Chart;
import io.ebb.bench.support.report.LineChart;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.report.Table;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;

/** Watches one server through the load and the quiet after it, and judges how it ends. */
final class SoakRun {
  /**
   * How long the soak takes and what it accepts.
   *
   * @param settle the longest that memory may take to come back
   * @param slackBytes how much the process may have grown, for the JVM's compiled code and classes
   */
  record Terms(Duration duration, Duration settle, long slackBytes) {}

  private static final long HELD_SLACK_BYTES = 4 << 20;
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final long SAMPLE_MILLIS = 200;
  private static final int CHART_POINTS = 1500;
  private static final double PROGRESS_SECONDS = 5;
  private static final double MIB = 1 << 20;

  private final ServerProcess server;
  private final TidalLoad load;
  private final Tally tally;
  private final Terms terms;
  private final Output output;
  private final LineChart chart = new LineChart("Resident against live memory", "seconds", "MiB");
  private final Reading start;
  private final long startNanos;
  private Reading now;
  private long peakLive;
  private long peakResident;
  private double nextPoint;
  private double nextProgress = PROGRESS_SECONDS;

  SoakRun(ServerProcess server, TidalLoad load, Terms terms, Output output) {
    this.server = server;
    this.load = load;
    tally = load.tally();
    this.terms = terms;
    this.output = output;
    // The first answer loads classes of its own.
    server.status(Reading.class);
    start = server.status(Reading.class);
    now = start;
    startNanos = System.nanoTime();
  }

  void run() throws InterruptedException {
    load.start();
    watch(terms.duration(), () -> false);
    load.end();
    watch(PATIENCE, load::hasEnded);
    if (!load.hasEnded()) {
      tally.fail(
          new TimeoutException("replies still missing after " + PATIENCE.toSeconds() + " s"));
    }
    watch(terms.settle(), this::passed);
    plot();
  }

  boolean passed() {
    return bytesAreRight() && nothingIsLive() && heldIsBack() && residentIsBack();
  }

  Chart chart() {
    return chart;
  }

  Table table(String label) {
    String title = "Soak of %s for %s s: %s";
    Table table =
        new Table(
            title.formatted(label, number(seconds(), 0), passed() ? "PASSED" : "FAILED"),
            "check",
            "found",
            "allowed",
            "verdict");
    table.row(
        "every byte came back",
        mebibytes(tally.bytes()) + " MiB right",
        "no error",
        bytesAreRight() ? "ok" : "FAILED");
    table.row("live buffers", Long.toString(now.liveBuffers()), "0", verdict(nothingIsLive()));
    table.row(
        "growth of held memory",
        mebibytes(now.heldBytes() - start.heldBytes()) + " MiB",
        mebibytes(HELD_SLACK_BYTES) + " MiB",
        verdict(heldIsBack()));
    table.row(
        "growth of resident memory",
        mebibytes(now.residentSince(start)) + " MiB",
        mebibytes(terms.slackBytes()) + " MiB",
        verdict(residentIsBack()));
    tally.failure().ifPresent(failure -> table.note("Stopped early, " + failure + "."));
    addWork(table);
    return table;
  }

  private void addWork(Table table) {
    Reading.Work work = now.work();
    table.note(
        "%,d messages, %,d stalled readers, %,d dropped connections."
            .formatted(tally.messages(), load.stalledReaders(), load.droppedConnections()));
    table.note(
        "%,d small, %,d large and %,d huge allocations; %,d remote frees."
            .formatted(work.small(), work.large(), work.huge(), work.remoteFrees()));
    table.note(
        "At most %s MiB live and %s MiB resident; %s MiB given back."
            .formatted(
                mebibytes(peakLive), mebibytes(peakResident), mebibytes(work.givenBackBytes())));
  }

  /** A load that was cut short leaves buffers live through no fault of the allocator's. */
  private String verdict(boolean holds) {
    return tally.failure().isPresent() ? "-" : holds ? "ok" : "FAILED";
  }

  private boolean bytesAreRight() {
    return tally.failure().isEmpty() && tally.bytes() > 0;
  }

  private boolean nothingIsLive() {
    return now.liveBuffers() == 0;
  }

  private boolean heldIsBack() {
    return now.heldBytes() - start.heldBytes() <= HELD_SLACK_BYTES;
  }

  private boolean residentIsBack() {
    return now.residentSince(start) <= terms.slackBytes();
  }

  private void watch(Duration limit, BooleanSupplier done) throws InterruptedException {
    long deadline = System.nanoTime() + limit.toNanos();
    do {
      Thread.sleep(SAMPLE_MILLIS);
      sample();
    } while (tally.failure().isEmpty() && !done.getAsBoolean() && System.nanoTime() - deadline < 0);
  }

  private void sample() {
    now = server.status(Reading.class);
    peakLive = Math.max(peakLive, now.liveBytes());
    peakResident = Math.max(peakResident, now.residentSince(start));
    if (seconds() >= nextPoint) {
      nextPoint += terms.duration().toMillis() / 1e3 / CHART_POINTS;
      plot();
    }
    if (seconds() >= nextProgress) {
      nextProgress += PROGRESS_SECONDS;
      output.progress(
          "%5.0f s: live %6s, held %6s (%6s on the heap), resident %6s MiB; %,d messages right"
              .formatted(
                  seconds(),
                  mebibytes(now.liveBytes()),
                  mebibytes(now.heldBytes()),
                  mebibytes(now.heapBytes()),
                  mebibytes(now.residentSince(start)),
                  tally.messages()));
    }
  }

  private void plot() {
    chart.add("resident, growth since the start", seconds(), now.residentSince(start) / MIB);
    chart.add("live buffers", seconds(), now.liveBytes() / MIB);
  }

  private double seconds() {
    return (System.nanoTime() - startNanos) / 1e9;
  }
}
