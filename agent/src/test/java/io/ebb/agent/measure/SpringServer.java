package io.ebb.agent.measure;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ebb.agent.harness.Application;
import io.ebb.agent.harness.Jars;
import io.ebb.agent.harness.Programs;
import io.ebb.testing.Child;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The Spring application under measurement, with or without the agent and nothing else. */
final class SpringServer implements AutoCloseable {
  private static final Pattern RESIDENT = Pattern.compile("VmRSS:\\s*([0-9]+) kB");
  private static final Pattern METER = Pattern.compile("\"value\":([0-9.E]+)");

  final int port = Application.freePort();

  /** From the launch until the first answer was in. */
  final double startMillis;

  private final Child process;

  SpringServer(String application, boolean agent, List<String> jvmFlags, String... arguments)
      throws IOException {
    List<String> command = new ArrayList<>(List.of(Child.launcher()));
    command.addAll(jvmFlags);
    if (agent) {
      command.add(Jars.AGENT);
    }
    command.addAll(Programs.spring(application, port, arguments));
    long launch = System.nanoTime();
    process = new Child(command);
    process.await("port " + port, () -> Application.isListening(port));
    try (Connection first = new Connection(port)) {
      first.echo(new byte[100], 0);
    }
    startMillis = (System.nanoTime() - launch) / 1e6;
    if (agent) {
      process.awaitLine("[ebb-agent] Ebb is on");
    }
  }

  long cpuNanos() {
    ProcessHandle handle = ProcessHandle.of(process.pid()).orElseThrow();
    return handle.info().totalCpuDuration().orElseThrow().toNanos();
  }

  double residentMib() {
    try {
      String status = Files.readString(Path.of("/proc", Long.toString(process.pid()), "status"));
      return first(RESIDENT, status) / 1024;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** What the application's own meter says of its allocator. */
  double directMib() throws IOException {
    try (Connection connection = new Connection(port)) {
      String request = "GET /actuator/metrics/netty.allocator.memory.used?tag=memory.type:direct";
      return first(METER, new String(connection.exchange(request, new byte[0]), UTF_8)) / (1 << 20);
    }
  }

  private static double first(Pattern pattern, String text) {
    Matcher matcher = pattern.matcher(text);
    if (!matcher.find()) {
      throw new IllegalStateException("No figure in " + text);
    }
    return Double.parseDouble(matcher.group(1));
  }

  @Override
  public void close() {
    process.close();
  }
}
