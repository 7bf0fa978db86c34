package io.ebb.internal.diagnostics.process;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.internal.diagnostics.process.ResidentHistory.Reading;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.StringReader;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ResidentMemoryTest {
  private static long heapKibibytes(long committed) throws IOException {
    String smaps =
        """
        c0000000-c0100000 rw-p 00000000 00:00 0
        Size:               1024 kB
        Rss:                 100 kB
        VmFlags: rd wr
        c0100000-100000000 ---p 00000000 00:00 0
        Size:            1047552 kB
        Rss:                   0 kB
        7f0000000000-7f0000100000 rw-p 00000000 00:00 0
        Size:               1024 kB
        Rss:                1024 kB
        """;
    return ProcessMemory.heapBytes(new BufferedReader(new StringReader(smaps)), committed << 10)
        >> 10;
  }

  @Test
  void theHeapCountsOnlyItsResidentPagesWhereItCanBeFound() throws IOException {
    assertThat(heapKibibytes(1000)).isEqualTo(100);
    assertThat(heapKibibytes(5000)).isEqualTo(5000);
  }

  @Test
  void aGrowthIsThatOfTheLastMinutes() {
    AtomicLong minute = new AtomicLong();
    ResidentHistory history =
        new ResidentHistory(
            () -> MINUTES.toNanos(minute.get()),
            () -> 1000 + 10 * minute.get(),
            () -> Math.min(5, minute.get()));
    assertThat(history.change()).isNull();

    for (; minute.get() < 60; minute.incrementAndGet()) {
      history.tick();
      history.tick();
    }

    assertThat(history.change()).isEqualTo(new Reading(MINUTES.toNanos(10), 100, 0));
  }
}
