package io.ebb.bench.measure.memory;

import static io.ebb.bench.support.report.Table.mebibytes;

import io.ebb.bench.measure.memory.FootprintChild.FootprintResult;
import io.ebb.bench.measure.memory.FootprintChild.FootprintSettings;
import io.ebb.bench.measure.memory.FootprintOptions.ReleasedBy;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.ChildJvm;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.input.Require;
import io.ebb.bench.support.report.BarChart;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.report.Table;
import io.ebb.bench.support.sizes.SizePatterns;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs each footprint case for each allocator, and reports them. */
public final class FootprintRun {
  private static final Pattern CASE = Pattern.compile("(.+):(100|\\d{1,2}(?:\\.\\d+)?)%?");

  private record FootprintCase(String title, FootprintSettings settings) {}

  record FootprintLine(
      String title, String allocator, FootprintSettings settings, FootprintResult result) {}

  private final BenchOptions options;
  private final FootprintOptions footprint;
  private final List<Contender> contenders;
  private final List<FootprintCase> cases = new ArrayList<>();
  private final int parallel;
  private final Output output;
  private final AtomicInteger done = new AtomicInteger();

  /** Takes cases such as {@code proxy:1}: a size pattern, and the percentage that survives. */
  public FootprintRun(BenchOptions options, FootprintOptions footprint, List<String> caseNames) {
    this.options = options;
    this.footprint = footprint;
    contenders = options.contenders();
    parallel = Require.between("--parallel", footprint.parallel, 1, 16);
    output = options.output();
    SizePatterns patterns = options.patterns();
    caseNames.forEach(name -> addCases(name, patterns));
  }

  private void addCases(String name, SizePatterns patterns) {
    Matcher matcher = CASE.matcher(name.strip());
    if (!matcher.matches()) {
      throw new BenchException(
          "can't read the case '" + name + "'. Write PATTERN:PERCENT, such as proxy:1.");
    }
    int burst = Objects.requireNonNullElse(footprint.burstMebibytes, options.quick() ? 128 : 512);
    long bytes = (long) Require.between("--burst", burst, 1, 4096) << 20;
    String pattern = matcher.group(1);
    double share = Double.parseDouble(matcher.group(2)) / 100;
    for (ReleasedBy releasedBy : footprint.releasedBy) {
      boolean byOwner = releasedBy == ReleasedBy.OWNER;
      String title =
          "%s, %s%% survive, %s"
              .formatted(
                  patterns.label(pattern), matcher.group(2), byOwner ? "owner" : "other thread");
      cases.add(
          new FootprintCase(
              title,
              new FootprintSettings(pattern, share, byOwner, bytes, footprint.idle.toMillis())));
    }
  }

  /** Runs the cases and reports them under {@code name}. */
  public void run(String name) {
    ExecutorService jvms = Executors.newFixedThreadPool(parallel);
    try {
      List<CompletableFuture<FootprintLine>> lines = new ArrayList<>();
      for (FootprintCase each : cases) {
        for (Contender contender : contenders) {
          lines.add(CompletableFuture.supplyAsync(() -> measure(each, contender), jvms));
        }
      }
      report(lines.stream().map(CompletableFuture::join).toList(), name);
    } catch (CompletionException e) {
      throw e.getCause() instanceof BenchException cause ? cause : e;
    } finally {
      jvms.shutdownNow();
    }
  }

  private FootprintLine measure(FootprintCase each, Contender contender) {
    FootprintResult result =
        ChildJvm.call(
            options,
            contender.withRoomToWaste(),
            FootprintChild.class,
            each.settings(),
            FootprintResult.class);
    output.progress(
        "[footprint %d/%d] %s, %s: %s MiB"
            .formatted(
                done.incrementAndGet(),
                cases.size() * contenders.size(),
                each.title(),
                contender.label(),
                mebibytes(result.growth())));
    return new FootprintLine(each.title(), contender.label(), each.settings(), result);
  }

  private void report(List<FootprintLine> lines, String name) {
    String after = Table.number(footprint.idle.toMillis() / 1000.0, 1) + " s after the burst";
    Table table =
        new Table(
            "Resident growth in MiB, at the peak and " + after,
            "case",
            "allocator",
            "live",
            "peak",
            "peak/live",
            "after",
            "pinned",
            "over pinned",
            "held");
    BarChart chart = new BarChart("Resident growth " + after + ": shorter is leaner", "MiB");
    for (FootprintLine line : lines) {
      FootprintResult result = line.result();
      table.row(
          line.title(),
          line.allocator(),
          mebibytes(result.live()),
          mebibytes(result.peak()),
          Table.number((double) result.peak() / (double) result.live(), 3),
          mebibytes(result.growth()),
          mebibytes(result.pinned()),
          mebibytes(result.growth() - result.pinned()),
          result.held() < 0 ? "-" : mebibytes(result.held()));
      chart.add(line.title(), line.allocator(), result.growth() / 1048576.0);
    }
    table.note("Pinned pages hold a survivor's byte. Held is the allocator's own count, after.");
    output.tables(name, table);
    output.json(name, lines);
    output.chart(name, chart);
  }
}
