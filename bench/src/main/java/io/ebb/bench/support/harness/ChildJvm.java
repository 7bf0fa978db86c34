package io.ebb.bench.support.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ebb.bench.support.input.BenchException;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/**
 * A JVM with the fair flags, which runs one main class for one contender.
 *
 * <p>It is the same Java as the command's. It ends when its main method returns, when it is closed,
 * or when the command ends. Its output is shown only if it fails.
 */
public final class ChildJvm implements AutoCloseable {
  private static final int KEPT_LINES = 60;

  private final String label;
  private final Process process;

  /** An empty element marks the end of the child's output. */
  private final BlockingQueue<Optional<String>> replies = new LinkedBlockingQueue<>();

  private final Deque<String> lastLines = new ArrayDeque<>();

  private ChildJvm(String label, Process process) {
    this.label = label;
    this.process = process;
  }

  /** Starts {@code main}, which finds its allocator through {@link Child}. */
  public static ChildJvm start(
      BenchOptions options, Contender contender, Class<?> main, String... args) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(options.jvmArgs(contender));
    command.addAll(List.of("-cp", options.classPath(contender)));
    command.addAll(List.of(Child.class.getName(), main.getName()));
    command.addAll(List.of(args));
    try {
      Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
      ChildJvm child = new ChildJvm(contender.label(), process);
      Thread reader = new Thread(child::readOutput, "output of " + contender.label());
      reader.setDaemon(true);
      reader.start();
      return child;
    } catch (IOException e) {
      throw new BenchException("can't start a JVM for " + contender.label() + ": " + e, e);
    }
  }

  /** Runs {@code main} with these settings, and returns its one reply. */
  public static <T> T call(
      BenchOptions options, Contender contender, Class<?> main, Object settings, Class<T> reply) {
    try (ChildJvm child = start(options, contender, main, Child.JSON.toJson(settings))) {
      return child.receive(reply);
    }
  }

  public long pid() {
    return process.pid();
  }

  /** Writes a line to the child's standard input. */
  public void send(String line) {
    try {
      process.getOutputStream().write((line + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
    } catch (IOException e) {
      throw ended();
    }
  }

  /** Waits for the child's next {@link Child#reply}. */
  public <T> T receive(Class<T> type) {
    return receive(type, ChronoUnit.MILLENNIA.getDuration());
  }

  /** Waits for the child's next {@link Child#reply}, and fails if none comes in time. */
  public <T> T receive(Class<T> type, Duration patience) {
    try {
      Optional<String> reply = replies.poll(patience.toMillis(), TimeUnit.MILLISECONDS);
      if (reply == null) {
        throw new BenchException(
            "the JVM for %s gave no answer for %d s.".formatted(label, patience.toSeconds()));
      }
      if (reply.isEmpty()) {
        replies.add(reply);
        throw ended();
      }
      return Child.JSON.fromJson(reply.get(), type);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new BenchException("interrupted while waiting for " + label, e);
    }
  }

  /** Ends the child and waits until it is gone, so that it can't disturb the next one. */
  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private BenchException ended() {
    int status = process.onExit().join().exitValue();
    synchronized (lastLines) {
      return new BenchException(
          "the JVM for %s ended with status %d:%n%s"
              .formatted(label, status, String.join(System.lineSeparator(), lastLines)));
    }
  }

  private void readOutput() {
    try (BufferedReader output = process.inputReader()) {
      for (String line = output.readLine(); line != null; line = output.readLine()) {
        if (line.startsWith(Child.REPLY_PREFIX)) {
          replies.add(Optional.of(line.substring(Child.REPLY_PREFIX.length())));
        } else {
          keep(line);
        }
      }
    } catch (IOException e) {
      keep(e.toString());
    } finally {
      replies.add(Optional.empty());
    }
  }

  private void keep(String line) {
    synchronized (lastLines) {
      if (lastLines.size() == KEPT_LINES) {
        lastLines.removeFirst();
      }
      lastLines.addLast(line);
    }
  }
}
