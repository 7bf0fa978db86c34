package io.ebb.bench.support.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The CPU time, user and system, of a process's threads.
 *
 * <p>The JIT's threads are counted apart. They are still busy seconds after a start, and would bury
 * the difference between two allocators. The collector's and an allocator's own threads are work.
 */
public record CpuTime(long workNanos, long compilerNanos) {
  /** Keeps the compiler threads from ending, and taking their time with them. */
  public static final String JVM_FLAG = "-XX:-UseDynamicNumberOfCompilerThreads";

  public static CpuTime of(long pid) {
    Path tasks = Path.of("/proc", Long.toString(pid), "task");
    long work = 0;
    long compiler = 0;
    try (DirectoryStream<Path> threads = Files.newDirectoryStream(tasks)) {
      for (Path thread : threads) {
        try {
          String name = Files.readString(thread.resolve("comm"), ISO_8859_1);
          String times = Files.readString(thread.resolve("schedstat"), ISO_8859_1);
          long nanos = Long.parseLong(times.substring(0, times.indexOf(' ')));
          if (name.contains("Compiler")) {
            compiler += nanos;
          } else {
            work += nanos;
          }
        } catch (IOException e) {
          if (Files.exists(thread)) {
            throw e;
          }
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException("can't read CPU times, which takes Linux's schedstat", e);
    }
    return new CpuTime(work, compiler);
  }

  public CpuTime since(CpuTime earlier) {
    return new CpuTime(workNanos - earlier.workNanos, compilerNanos - earlier.compilerNanos);
  }
}
