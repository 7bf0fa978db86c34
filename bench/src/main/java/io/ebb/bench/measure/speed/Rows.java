package io.ebb.bench.measure.speed;

import static io.ebb.bench.measure.speed.Row.Trait.ADDED;
import static io.ebb.bench.measure.speed.Row.Trait.NEEDS_JAVA_21;
import static io.ebb.bench.measure.speed.Row.Trait.PLAIN_THREAD;
import static io.ebb.bench.measure.speed.Row.Trait.SERVER;
import static io.ebb.bench.measure.speed.Row.Trait.SHORT;
import static io.ebb.bench.measure.speed.Row.Trait.SLOW_TO_SETTLE;
import static io.ebb.bench.measure.speed.Row.Trait.SMALL_CHURN;
import static io.ebb.bench.measure.speed.Row.Trait.STANDARD;

import io.ebb.bench.measure.speed.Row.Trait;
import io.ebb.bench.measure.speed.Row.WorkloadFactory;
import io.ebb.bench.measure.speed.workload.Accessors;
import io.ebb.bench.measure.speed.workload.Churning;
import io.ebb.bench.measure.speed.workload.Codec;
import io.ebb.bench.measure.speed.workload.Composite;
import io.ebb.bench.measure.speed.workload.Copies;
import io.ebb.bench.measure.speed.workload.FilledChurning;
import io.ebb.bench.measure.speed.workload.Growth;
import io.ebb.bench.measure.speed.workload.Handover;
import io.ebb.bench.measure.speed.workload.Million;
import io.ebb.bench.measure.speed.workload.NioView;
import io.ebb.bench.measure.speed.workload.OneBuffer;
import io.ebb.bench.measure.speed.workload.Slices;
import io.ebb.bench.measure.speed.workload.Text;
import io.ebb.bench.measure.speed.workload.ThreeAllocators;
import io.ebb.bench.measure.speed.workload.VirtualThreads;
import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.harness.Churn;
import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.input.Require;
import io.ebb.bench.support.sizes.SizePattern;
import io.ebb.bench.support.sizes.SizePatterns;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The speed rows by name. The command and its children find the same row under each. */
final class Rows {
  private static final Pattern CHURN = Pattern.compile("churn-(\\d{1,9})-(.+)");
  private static final Pattern LOOPS = Pattern.compile("loops-(\\d{1,9})(?:x(\\d{1,9}))?-(.+)");
  private static final int LIVE_ON_EACH_LOOP = 32;
  private static final int MAX_LIVE = 2_000_000;
  private static final List<String> LARGE_SIZES =
      List.of("64k", "96k", "128k", "256k", "600k", "1m", "2m", "4m");

  private final SizePatterns patterns;
  private final List<Row> all = new ArrayList<>();

  Rows(SizePatterns patterns) {
    this.patterns = patterns;
    all.addAll(standardRows());
    all.add(row("mixed", "mixed accessors", (alloc, seed) -> new Accessors(alloc, true)));
    all.add(
        row(
            "three-allocators",
            "churn 128 on each of three allocators",
            (alloc, seed) -> new ThreeAllocators(alloc, patterns.get("gateway"), seed)));
    all.addAll(serverRows());
  }

  /** In a child JVM, returns the row that the command named. */
  static Row inChild(String name) {
    return new Rows(Child.patterns()).select(name).get(0);
  }

  List<Row> select(List<String> names) {
    Map<String, Row> byName = new LinkedHashMap<>();
    for (String name : names) {
      select(name.strip()).forEach(row -> byName.putIfAbsent(row.name(), row));
    }
    return List.copyOf(byName.values());
  }

  private List<Row> select(String name) {
    List<Row> found =
        switch (name) {
          case "all" -> all;
          case "standard" -> having(STANDARD);
          case "small-churn" -> having(SMALL_CHURN);
          case "short" -> having(SHORT);
          case "server" -> having(SERVER);
          case "two-loops-sizes" ->
              LARGE_SIZES.stream().map(size -> added("loops-2-" + size)).toList();
          default -> all.stream().filter(row -> row.name().equals(name)).toList();
        };
    return found.isEmpty() ? List.of(added(name)) : found;
  }

  private List<Row> having(Trait trait) {
    return all.stream().filter(row -> row.is(trait)).toList();
  }

  private List<Row> standardRows() {
    SizePattern gateway = patterns.get("gateway");
    WorkloadFactory onHeap =
        (alloc, seed) -> new Churning(new Churn(alloc, true, gateway, 1024, seed));
    WorkloadFactory virtual = (alloc, seed) -> new VirtualThreads(alloc, gateway, seed);
    WorkloadFactory handover = (alloc, seed) -> new Handover(alloc, gateway, seed);
    return List.of(
        row(
            "one",
            "allocate 256 B, write, release",
            (alloc, seed) -> new OneBuffer(alloc),
            STANDARD,
            SMALL_CHURN,
            SHORT),
        churn(128, "proxy", STANDARD, SMALL_CHURN, SHORT),
        churn(8192, "proxy", STANDARD, SMALL_CHURN, SHORT),
        churn(1024, "gateway", STANDARD, SMALL_CHURN, SHORT),
        churn(65536, "gateway", STANDARD, SLOW_TO_SETTLE),
        churn(64, "large", STANDARD),
        row("heap", "churn 1,024, heap buffers", onHeap, STANDARD),
        row(
            "plain",
            "churn 1,024, plain thread",
            churning(1024, "gateway"),
            STANDARD,
            PLAIN_THREAD),
        row(
                "virtual",
                "1,000 virtual threads",
                virtual,
                STANDARD,
                PLAIN_THREAD,
                NEEDS_JAVA_21,
                SLOW_TO_SETTLE)
            .withOperations(VirtualThreads.OPERATIONS),
        row("handover", "release on another loop", handover, STANDARD, SLOW_TO_SETTLE),
        row("grow", "grow from 256 B to 1 MiB", (alloc, seed) -> new Growth(alloc), STANDARD),
        row(
            "accessors",
            "write, then read",
            (alloc, seed) -> new Accessors(alloc, false),
            STANDARD,
            SHORT),
        row("slices", "retained slices", (alloc, seed) -> new Slices(alloc), STANDARD, SHORT)
            .withOperations(Slices.SLICES),
        row(
                "million",
                "a million of 64 B",
                (alloc, seed) -> new Million(alloc),
                STANDARD,
                SLOW_TO_SETTLE)
            .withOperations(Million.COUNT));
  }

  private List<Row> serverRows() {
    WorkloadFactory webSocket =
        (alloc, seed) -> Codec.webSocket(alloc, patterns.get("proxy"), seed);
    return List.of(
        row("nio", "an NIO view", (alloc, seed) -> new NioView(alloc), SERVER, SHORT),
        row("text", "write, search and decode text", (alloc, seed) -> new Text(alloc), SERVER),
        row("copy", "small copies", (alloc, seed) -> new Copies(alloc), SERVER, SHORT),
        row(
            "composite",
            "a composite of four",
            (alloc, seed) -> new Composite(alloc),
            SERVER,
            SHORT),
        row("http", "HTTP echo", (alloc, seed) -> Codec.http(alloc), SERVER, SLOW_TO_SETTLE),
        row("frames", "length-prefixed frames", Codec::frames, SERVER, SLOW_TO_SETTLE),
        row(
            "websocket",
            "WebSocket, " + patterns.label("proxy"),
            webSocket,
            SERVER,
            SLOW_TO_SETTLE),
        filled(8192, "gateway"),
        filled(64, "large"),
        loops("two-loops-large", 2, LIVE_ON_EACH_LOOP, "large", SERVER));
  }

  private Row added(String name) {
    Matcher churn = CHURN.matcher(name);
    if (churn.matches()) {
      return churn(number("N in " + name, churn.group(1), MAX_LIVE), churn.group(2), ADDED);
    }
    Matcher loops = LOOPS.matcher(name);
    if (loops.matches()) {
      int live =
          loops.group(2) == null
              ? LIVE_ON_EACH_LOOP
              : number("N in " + name, loops.group(2), MAX_LIVE);
      return loops(name, number("L in " + name, loops.group(1), 512), live, loops.group(3), ADDED);
    }
    throw new BenchException(
        ("there is no row '%s'. Use all, standard, small-churn, server, short, two-loops-sizes,"
                + " churn-N-PATTERN, loops-L-PATTERN, loops-LxN-PATTERN or one of %s.")
            .formatted(name, all.stream().map(Row::name).toList()));
  }

  private Row churn(int live, String pattern, Trait... traits) {
    String title = String.format(Locale.ROOT, "churn %,d, %s", live, patterns.label(pattern));
    return row("churn-" + live + "-" + pattern, title, churning(live, pattern), traits);
  }

  private Row loops(String name, int loops, int live, String pattern, Trait trait) {
    String title =
        String.format(Locale.ROOT, "churn %d x %,d, %s", loops, live, patterns.label(pattern));
    return row(name, title, churning(live, pattern), trait).withThreads(loops);
  }

  private Row filled(int live, String pattern) {
    SizePattern sizes = patterns.get(pattern);
    return row(
        "filled-" + pattern,
        String.format(Locale.ROOT, "churn %,d, %s, filled", live, pattern),
        (alloc, seed) -> new FilledChurning(new Churn(alloc, false, sizes, live, seed)),
        SERVER);
  }

  private WorkloadFactory churning(int live, String pattern) {
    SizePattern sizes = patterns.get(pattern);
    return (alloc, seed) -> new Churning(new Churn(alloc, false, sizes, live, seed));
  }

  private static int number(String what, String digits, int max) {
    return Require.between(what, Integer.parseInt(digits), 1, max);
  }

  private static Row row(String name, String title, WorkloadFactory factory, Trait... traits) {
    return new Row(name, title, 1, 1, factory, Set.of(traits));
  }
}
