package io.ebb.bench.measure.methods;

import com.google.gson.Gson;
import io.ebb.bench.measure.methods.MethodsChild.Reply;
import io.ebb.bench.measure.methods.MethodsChild.Request;
import io.ebb.bench.measure.speed.workload.Escape;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.ChildJvm;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.harness.Threads;
import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.report.Stats;
import io.ebb.bench.support.report.Table;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * The {@code methods} part. Each allocator has two JVMs, one under the agent, and they take turns.
 */
@Command(
    name = "methods",
    description =
        "Time each family of ByteBuf methods on each kind of buffer, with and without the agent.")
public final class MethodsCommand implements Callable<Integer> {
  private static final long TURN = TimeUnit.MILLISECONDS.toNanos(8);

  /** A cell is done after so many turns in a row in which neither JVM has compiled. */
  private static final int QUIET_TURNS = 9;

  private static final int MOST_TURNS = 60;

  @Mixin BenchOptions options = new BenchOptions();

  @Parameters(
      paramLabel = "AGENT_JAR",
      description = "The agent, such as agent/target/ebb-agent.jar.")
  Path agent = Path.of("");

  @Option(
      names = "--calls",
      paramLabel = "LIST",
      split = ",",
      description = "Of ${COMPLETION-CANDIDATES}. Default: all.")
  List<Call> calls = new ArrayList<>();

  @Override
  public Integer call() {
    if (!Files.isRegularFile(agent)) {
      throw new BenchException("there is no agent at '" + agent + "'. Build it with mvn package.");
    }
    Output output = options.output();
    List<Table> tables = new ArrayList<>();
    Map<String, Double> ratios = new LinkedHashMap<>();
    for (Contender peer : Contender.parseAll("pooled,adaptive")) {
      Contender plain = peer.withFlags(Escape.JVM_FLAGS);
      output.progress("[methods] " + plain.label());
      Contender served = plain.withFlags(List.of("-javaagent:" + agent));
      try (ChildJvm without = ChildJvm.start(options, plain, MethodsChild.class);
          ChildJvm with = ChildJvm.start(options, served, MethodsChild.class)) {
        List.of(without, with).forEach(jvm -> jvm.receive(String.class));
        tables.add(compare(plain.label(), without, with, ratios));
      }
    }
    Map.Entry<String, Double> worst =
        Collections.max(ratios.entrySet(), Map.Entry.comparingByValue());
    tables
        .get(1)
        .note("The worst cell is " + worst.getKey() + ": " + Table.number(worst.getValue()) + ".");
    output.tables("methods", tables.toArray(Table[]::new));
    output.json("methods", ratios);
    return 0;
  }

  private Table compare(
      String allocator, ChildJvm without, ChildJvm with, Map<String, Double> ratios) {
    Table table =
        new Table(
            "Time under the agent over time on " + allocator + ": direct / heap",
            Stream.concat(
                    Stream.of("call"), Stream.of(Cell.Kind.values()).map(MethodsCommand::words))
                .toList());
    for (Call call : calls.isEmpty() ? List.of(Call.values()) : calls) {
      List<String> row = new ArrayList<>(List.of(call.family + ": " + words(call)));
      for (Cell.Kind kind : Cell.Kind.values()) {
        double direct = ratio(new Cell(call, kind, true), without, with);
        double heap = ratio(new Cell(call, kind, false), without, with);
        String name = words(call) + " on " + allocator + "'s %s " + words(kind);
        ratios.put(name.formatted("direct"), direct);
        ratios.put(name.formatted("heap"), heap);
        row.add(Table.number(direct) + " / " + Table.number(heap));
      }
      table.row(row);
    }
    return table;
  }

  private double ratio(Cell cell, ChildJvm without, ChildJvm with) {
    List<Double> ratios = new ArrayList<>();
    long compiled = -1;
    for (int turn = 0;
        turn < MOST_TURNS && ratios.size() < (options.quick() ? 1 : QUIET_TURNS);
        turn++) {
      Reply served = takeTurn(with, cell);
      Reply plain = takeTurn(without, cell);
      if (served.compilerMillis() + plain.compilerMillis() > compiled + 1) {
        ratios.clear();
      }
      compiled = served.compilerMillis() + plain.compilerMillis();
      ratios.add(served.nanosPerCall() / plain.nanosPerCall());
    }
    return Stats.median(ratios);
  }

  private static Reply takeTurn(ChildJvm jvm, Cell cell) {
    jvm.send(new Gson().toJson(new Request(cell, TURN)));
    Reply reply = jvm.receive(Reply.class);
    Threads.awaitAsleep(jvm.pid(), Duration.ofSeconds(1)); // Until its compiler is done.
    return reply;
  }

  private static String words(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
