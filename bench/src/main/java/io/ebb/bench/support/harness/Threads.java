package io.ebb.bench.support.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** What Linux says of the threads of another process. */
public final class Threads {
  private static final long POLL_NANOS = 500_000;

  private Threads() {}

  /**
   * Waits until no thread of a process runs or waits for a core, and returns false if the time ran
   * out. Where there is no {@code /proc} to ask, returns true at once.
   */
  public static boolean awaitAsleep(long pid, Duration patience) {
    long deadline = System.nanoTime() + patience.toNanos();
    while (isAnyRunnable(pid)) {
      if (System.nanoTime() - deadline >= 0) {
        return false;
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
    return true;
  }

  private static boolean isAnyRunnable(long pid) {
    Path tasks = Path.of("/proc", Long.toString(pid), "task");
    try (Stream<Path> threads = Files.list(tasks)) {
      return threads.anyMatch(Threads::isRunnable);
    } catch (IOException | UncheckedIOException e) {
      return false;
    }
  }

  private static boolean isRunnable(Path thread) {
    try {
      // The state follows the name, which is in brackets and may hold brackets itself.
      String stat = Files.readString(thread.resolve("stat"), ISO_8859_1);
      return stat.startsWith(") R", stat.lastIndexOf(')'));
    } catch (IOException ended) {
      return false;
    }
  }
}
