package io.ebb.agent.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** A process that a test has started, with the lines of both its output streams. */
public final class Child implements AutoCloseable {
  private static final long PATIENCE = TimeUnit.MINUTES.toNanos(3);

  private final Process process;
  private final List<String> lines = new CopyOnWriteArrayList<>();
  private final Thread reader;

  public Child(List<String> command) {
    try {
      process = new ProcessBuilder(command).redirectErrorStream(true).start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    reader = new Thread(this::readOutput);
    reader.setDaemon(true);
    reader.start();
  }

  /** The launcher of the JDK that {@code -Dchild.java.home} names, or else of this one. */
  public static String launcher() {
    String home = System.getProperty("child.java.home", System.getProperty("java.home"));
    return Path.of(home, "bin", "java").toString();
  }

  /** The Java release of the {@link #launcher}, whose first line is like "openjdk 17.0.9". */
  public static int featureVersion() {
    return Runtime.Version.parse(run("--version").get(0).split(" ", -1)[1]).feature();
  }

  /** Starts a JVM that is set up to start quickly. */
  public static Child java(List<String> arguments) {
    List<String> command = new ArrayList<>();
    command.addAll(List.of(launcher(), "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx512m"));
    command.add("-Duser.language=en");
    command.addAll(arguments);
    return new Child(command);
  }

  /** Runs a JVM to its end, which must be a good one, and returns its output. */
  public static List<String> run(String... arguments) {
    try (Child child = java(List.of(arguments))) {
      assertThat(child.exitStatus()).as(child::toString).isZero();
      return child.lines();
    }
  }

  private void readOutput() {
    try (Stream<String> output = process.inputReader(UTF_8).lines()) {
      output.forEach(lines::add);
    } catch (UncheckedIOException killed) {
      lines.add(killed.toString());
    }
  }

  public List<String> lines() {
    return List.copyOf(lines);
  }

  public long pid() {
    return process.pid();
  }

  public int exitStatus() {
    await("its end", () -> !reader.isAlive() && !process.isAlive());
    return process.exitValue();
  }

  /** Returns the rest of the first line that starts so. */
  public String awaitLine(String start) {
    await(start, () -> lines.stream().anyMatch(line -> line.startsWith(start)));
    return lines.stream()
        .filter(line -> line.startsWith(start))
        .findFirst()
        .orElseThrow()
        .substring(start.length());
  }

  /** Waits until the condition holds, and fails if the process ends first. */
  public void await(String what, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (true) {
      boolean ended = !reader.isAlive() && !process.isAlive();
      if (condition.getAsBoolean()) {
        return;
      }
      if (ended || System.nanoTime() - start > PATIENCE) {
        throw new AssertionError("Waited in vain for " + what + " from " + this);
      }
      pause(10);
    }
  }

  public static void pause(long millis) {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  void send(String line) {
    try {
      process.getOutputStream().write((line + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(toString(), e);
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public String toString() {
    return "a process that printed:\n" + String.join("\n", lines);
  }
}
