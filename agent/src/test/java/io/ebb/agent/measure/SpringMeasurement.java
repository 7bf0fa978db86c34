package io.ebb.agent.measure;

import io.ebb.testing.Child;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;

/**
 * Measures the Spring application with and without the agent, and prints Markdown. The two take
 * turns, in the order ABBA, so that a drift of the machine falls on both.
 *
 * <p>{@code scripts/measure-agent} runs this. Index 0 is without the agent, and 1 is with it.
 */
public final class SpringMeasurement {
  /** A heap that is resident from the start, so that what moves is direct memory. */
  private static final List<String> FIXED_HEAP =
      List.of("-Xms256m", "-Xmx256m", "-XX:+AlwaysPreTouch", "-XX:MaxDirectMemorySize=2g");

  private static final int STEADY_CONNECTIONS = 8;
  private static final byte[] STEADY_BODY = random(8 << 10);
  private static final byte[] BURST_BODY = random(2 << 20);
  private static final int BURST_WAIT_MILLIS = 3000;

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final String application;
  private final boolean quick;

  private SpringMeasurement(String application, boolean quick) {
    this.application = application;
    this.quick = quick;
  }

  /** Takes the application, {@code startup}, {@code burst} or {@code all}, and whether to hurry. */
  public static void main(String[] args) throws Exception {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(() -> ProcessHandle.current().children().forEach(ProcessHandle::destroy)));
    SpringMeasurement measurement = new SpringMeasurement(args[0], Boolean.parseBoolean(args[2]));
    System.out.println("| " + args[0] + " | without | with the agent |\n| --- | --- | --- |");
    try {
      if (!args[1].equals("burst")) {
        measurement.startUp();
      }
      if (!args[1].equals("startup")) {
        measurement.load();
      }
    } finally {
      measurement.threads.shutdownNow();
    }
  }

  private void startUp() throws IOException {
    int rounds = quick ? 1 : 8;
    double[][] millis = new double[2][rounds];
    for (int turn = 0; turn < 2 * rounds; turn++) {
      try (SpringServer server = new SpringServer(application, sideAt(turn) == 1, List.of())) {
        millis[sideAt(turn)][turn / 2] = server.startMillis;
      }
    }
    row("first answer, ms (median of " + rounds + ")", median(millis[0]), median(millis[1]));
    double[] added =
        IntStream.range(0, rounds).mapToDouble(i -> millis[1][i] - millis[0][i]).sorted().toArray();
    System.out.printf(
        Locale.ROOT,
        "| added in a pair, ms: median (least to most) | | %.0f (%.0f to %.0f) |%n",
        median(added),
        added[0],
        added[rounds - 1]);
  }

  private void load() throws Exception {
    try (SpringServer without =
            new SpringServer(application, false, FIXED_HEAP, "--example.meters=true");
        SpringServer with =
            new SpringServer(application, true, FIXED_HEAP, "--example.meters=true")) {
      List<SpringServer> servers = List.of(without, with);
      int warmUps = quick ? 0 : 8;
      int rounds = quick ? 1 : 6;
      double[][] micros = new double[2][rounds];
      for (int turn = 0; turn < 2 * (warmUps + rounds); turn++) {
        double cost = cpuMicrosPerRequest(servers.get(sideAt(turn)));
        if (turn / 2 >= warmUps) {
          micros[sideAt(turn)][turn / 2 - warmUps] = cost;
        }
      }
      row("CPU per request, microseconds", median(micros[0]), median(micros[1]));

      Burst a = burst(without);
      Burst b = burst(with);
      row("resident before, MiB", a.before, b.before);
      row("resident at the peak, MiB", a.peak, b.peak);
      row("resident 10 s after, MiB", a.after, b.after);
      row("direct memory at the peak, MiB", a.directPeak, b.directPeak);
      row("direct memory 10 s after, MiB", a.directAfter, b.directAfter);
    }
  }

  /** Three seconds of small requests, as fast as the server answers. */
  private double cpuMicrosPerRequest(SpringServer server) throws Exception {
    long end = System.nanoTime() + 3_000_000_000L;
    long before = server.cpuNanos();
    Callable<Integer> client =
        () -> {
          try (Connection connection = new Connection(server.port)) {
            int requests = 0;
            for (; System.nanoTime() - end < 0; requests++) {
              connection.echo(STEADY_BODY, 0);
            }
            return requests;
          }
        };
    long requests = 0;
    for (Future<Integer> one : threads.invokeAll(Collections.nCopies(STEADY_CONNECTIONS, client))) {
      requests += one.get();
    }
    return (server.cpuNanos() - before) / 1e3 / requests;
  }

  private record Burst(
      double before, double peak, double after, double directPeak, double directAfter) {}

  /** Many large requests at once, which the server holds for a while, and then a trickle. */
  private Burst burst(SpringServer server) throws Exception {
    double before = server.residentMib();
    List<Future<?>> requests = new ArrayList<>();
    for (int i = 0; i < (quick ? 64 : 256); i++) {
      requests.add(
          threads.submit(
              () -> {
                try (Connection connection = new Connection(server.port)) {
                  connection.echo(BURST_BODY, BURST_WAIT_MILLIS);
                  return null;
                }
              }));
    }
    double peak = before;
    double directPeak = 0;
    for (Future<?> request : requests) {
      while (!request.isDone()) {
        peak = Math.max(peak, server.residentMib());
        directPeak = Math.max(directPeak, server.directMib());
        Child.pause(50);
      }
      request.get();
    }
    // A server is seldom wholly idle, and Netty's allocators tidy up only when they are used.
    try (Connection trickle = new Connection(server.port)) {
      for (long end = System.nanoTime() + 10_000_000_000L; System.nanoTime() - end < 0; ) {
        trickle.echo(STEADY_BODY, 0);
        Child.pause(100);
      }
    }
    return new Burst(before, peak, server.residentMib(), directPeak, server.directMib());
  }

  private static int sideAt(int turn) {
    return (turn + 1) / 2 % 2;
  }

  private static double median(double[] values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  private static void row(String name, double without, double with) {
    System.out.printf(Locale.ROOT, "| %s | %.2f | %.2f |%n", name, without, with);
  }

  private static byte[] random(int size) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return bytes;
  }
}
