package io.ebb.internal.diagnostics.guard;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.ebb.internal.os.AliasedMemory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * Keeps live shadows clear of {@code vm.max_map_count}, where the JVM itself would start to fail.
 *
 * <p>The kernel's limit is for the process, so every guard's shadows count.
 */
final class MappingAllowance {
  private static final int KERNEL_DEFAULT = 65_530;

  /** Its own, and the second half of the dead mapping that it splits. */
  private static final int MAPPINGS_PER_SHADOW = 2;

  private static final AtomicInteger takenInProcess = new AtomicInteger();

  private final AtomicInteger taken = new AtomicInteger();
  private final int maxShadows;

  MappingAllowance(int maxShadows) {
    this.maxShadows = maxShadows;
  }

  /** Leaves a quarter of the limit, beyond what it has now, to the rest of the process. */
  static MappingAllowance fromKernel() {
    long limit = KERNEL_DEFAULT;
    long others;
    try (Stream<String> setting = Files.lines(Path.of("/proc/sys/vm/max_map_count"));
        Stream<String> mappings = Files.lines(Path.of("/proc/self/maps"), ISO_8859_1)) {
      limit = setting.findFirst().map(String::strip).map(Long::parseLong).orElse(limit);
      others = mappings.filter(line -> !line.contains("memfd:" + AliasedMemory.NAME)).count();
    } catch (IOException
        | UncheckedIOException
        | NumberFormatException
        | SecurityException hidden) {
      others = limit / 4;
    }
    return new MappingAllowance((int) Math.max(0, (limit * 3 / 4 - others) / MAPPINGS_PER_SHADOW));
  }

  int maxShadows() {
    return maxShadows;
  }

  /** A hint, which saves the work before {@link #tryTake}. */
  boolean isExhausted() {
    return takenInProcess.get() >= maxShadows;
  }

  boolean tryTake() {
    if (takenInProcess.incrementAndGet() > maxShadows) {
      takenInProcess.decrementAndGet();
      return false;
    }
    taken.incrementAndGet();
    return true;
  }

  void putBack() {
    taken.decrementAndGet();
    takenInProcess.decrementAndGet();
  }

  /** For a guard that was dropped with shadows that nobody released. */
  void putBackAll() {
    takenInProcess.addAndGet(-taken.getAndSet(0));
  }
}
