package io.ebb.bench.measure.speed;

import static io.ebb.bench.measure.speed.Row.Trait.EXTRA;
import static io.ebb.bench.measure.speed.Row.Trait.NEEDS_JAVA_21;
import static io.ebb.bench.measure.speed.Row.Trait.PLAIN_THREAD;
import static io.ebb.bench.measure.speed.Row.Trait.SLOW_TO_SETTLE;
import static io.ebb.bench.measure.speed.Row.Trait.SMALL_CHURN;

import io.ebb.bench.measure.speed.Row.Trait;
import io.ebb.bench.measure.speed.workload.Accessors;
import io.ebb.bench.measure.speed.workload.Churning;
import io.ebb.bench.measure.speed.workload.Growth;
import io.ebb.bench.measure.speed.workload.Handover;
import io.ebb.bench.measure.speed.workload.Million;
import io.ebb.bench.measure.speed.workload.OneBuffer;
import io.ebb.bench.measure.speed.workload.Slices;
import io.ebb.bench.measure.speed.workload.VirtualThreads;
import io.ebb.bench.measure.speed.workload.Workload;
import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.input.Require;
import io.ebb.bench.support.sizes.SizePatterns;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The speed rows by name. */
final class Rows {
  private static final Pattern CHURN = Pattern.compile("churn-(\\d{1,9})-(.+)");

  private final SizePatterns patterns;
  private final List<Row> all;

  Rows(SizePatterns patterns) {
    this.patterns = patterns;
    all =
        List.of(
            row("one", "allocate 256 B, write, release", OneBuffer.class, SMALL_CHURN),
            churn(128, "proxy", SMALL_CHURN),
            churn(8192, "proxy", SMALL_CHURN),
            churn(1024, "gateway", SMALL_CHURN),
            churn(65536, "gateway", SLOW_TO_SETTLE),
            churn(64, "large"),
            new Row(
                "heap",
                "churn 1,024, heap buffers",
                Churning.class,
                Map.of("heap", "true"),
                Set.of()),
            row("plain", "churn 1,024, plain thread", Churning.class, PLAIN_THREAD),
            row(
                "virtual",
                "1,000 virtual threads",
                VirtualThreads.class,
                PLAIN_THREAD,
                NEEDS_JAVA_21,
                SLOW_TO_SETTLE),
            row("handover", "release on another loop", Handover.class, SLOW_TO_SETTLE),
            row("grow", "grow from 256 B to 1 MiB", Growth.class),
            row("accessors", "write, then read", Accessors.class),
            row("slices", "retained slices", Slices.class),
            row("million", "a million of 64 B", Million.class, SLOW_TO_SETTLE),
            new Row(
                "mixed",
                "mixed accessors",
                Accessors.class,
                Map.of("mixed", "true"),
                Set.of(EXTRA)));
  }

  List<Row> select(List<String> names) {
    return names.stream().flatMap(name -> select(name.strip()).stream()).distinct().toList();
  }

  private List<Row> select(String name) {
    List<Row> found =
        switch (name) {
          case "all" -> all;
          case "standard" -> all.stream().filter(row -> !row.is(EXTRA)).toList();
          case "small-churn" -> all.stream().filter(row -> row.is(SMALL_CHURN)).toList();
          default -> all.stream().filter(row -> row.name().equals(name)).toList();
        };
    if (!found.isEmpty()) {
      return found;
    }
    Matcher churn = CHURN.matcher(name);
    if (!churn.matches()) {
      throw new BenchException(
          "there is no row '%s'. Use all, standard, small-churn, churn-N-PATTERN or one of %s."
              .formatted(name, all.stream().map(Row::name).toList()));
    }
    int live = Require.between("N in " + name, Integer.parseInt(churn.group(1)), 1, 2_000_000);
    return List.of(churn(live, churn.group(2), EXTRA));
  }

  private Row churn(int live, String pattern, Trait... traits) {
    return new Row(
        "churn-" + live + "-" + pattern,
        String.format(Locale.ROOT, "churn %,d, %s", live, patterns.label(pattern)),
        Churning.class,
        Map.of("live", Integer.toString(live), "pattern", pattern),
        Set.of(traits));
  }

  private static Row row(
      String name, String title, Class<? extends Workload> workload, Trait... traits) {
    return new Row(name, title, workload, Map.of(), Set.of(traits));
  }
}
