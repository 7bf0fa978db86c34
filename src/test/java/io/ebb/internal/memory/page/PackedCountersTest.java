package io.ebb.internal.memory.page;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PackedCountersTest {
  @ParameterizedTest(name = "a count of {0} takes {1} bits")
  @CsvSource({"1,1", "2,2", "3,2", "4,4", "15,4", "16,8", "255,8", "256,16", "65536,32"})
  void aFullCounterLeavesItsNeighboursAlone(int maxCount, int bits) {
    PackedCounters counters = new PackedCounters(130, maxCount);
    for (int counter = 0; counter < 130; counter += 3) {
      for (int i = 0; i < maxCount; i++) {
        counters.increment(counter);
      }
    }
    assertThat(counters.bitsPerCounter()).isEqualTo(bits);
    for (int counter = 0; counter < 130; counter++) {
      assertThat(counters.get(counter)).isEqualTo(counter % 3 == 0 ? maxCount : 0);
    }
  }
}
