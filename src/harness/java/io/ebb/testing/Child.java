package io.ebb.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * A process that a test has started, with all that it has printed. Every module's tests share this.
 * {@link ChildJvm} starts one on the tests' own class path.
 */
public final class Child implements AutoCloseable {
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(5);

  private final Process process;
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();
  private final Thread reader;

  /** Starts a command, with its standard error merged into its output. */
  public Child(List<String> command) {
    this(new ProcessBuilder(command).redirectErrorStream(true));
  }

  public Child(ProcessBuilder builder) {
    try {
      process = builder.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    reader = new Thread(this::readOutput, "output of " + process.pid());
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
    try (InputStream output = process.getInputStream()) {
      output.transferTo(printed);
    } catch (IOException killed) {
      printed.writeBytes(killed.toString().getBytes(UTF_8));
    }
  }

  public String output() {
    return printed.toString(UTF_8);
  }

  /** The lines so far, without one that is still being written. */
  public List<String> lines() {
    boolean complete = !reader.isAlive();
    String text = output();
    return (complete ? text : text.substring(0, text.lastIndexOf('\n') + 1)).lines().toList();
  }

  public long pid() {
    return process.pid();
  }

  public ProcessHandle handle() {
    return process.toHandle();
  }

  /** Waits for the end. */
  public int exitStatus() {
    await("its end", this::hasEnded);
    return process.exitValue();
  }

  private boolean hasEnded() {
    return !reader.isAlive() && !process.isAlive();
  }

  /** Returns the rest of the first line that starts so. */
  public String awaitLine(String start) {
    return awaitLine(start, 0);
  }

  /** The same, after so many earlier lines that start so. */
  public String awaitLine(String start, int earlier) {
    Supplier<Optional<String>> found =
        () -> lines().stream().filter(line -> line.startsWith(start)).skip(earlier).findFirst();
    await(start, () -> found.get().isPresent());
    return found.get().orElseThrow().substring(start.length());
  }

  /** Waits until the condition holds, and fails if the process ends first. */
  public void await(String what, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (true) {
      boolean ended = hasEnded();
      if (condition.getAsBoolean()) {
        return;
      }
      if (ended || System.nanoTime() - start > LONGEST_WAIT.toNanos()) {
        throw new AssertionError("Waited in vain for " + what + " from " + this);
      }
      pause(10);
    }
  }

  public static void pause(long millis) {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }

  public void send(String line) {
    try {
      process.getOutputStream().write((line + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(toString(), e);
    }
  }

  /** Closes its standard input, and gives it some seconds to end by itself. */
  public void endInput() throws IOException, InterruptedException {
    process.getOutputStream().close();
    process.waitFor(10, TimeUnit.SECONDS);
  }

  /** Kills it, and whatever it has started. */
  @Override
  public void close() {
    if (process.isAlive()) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
    }
    process.destroyForcibly().onExit().join();
  }

  @Override
  public String toString() {
    return "a process that printed:\n" + output();
  }
}
