package io.ebb.internal.memory.small;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SizeClassesTest {
  @Test
  void everySizeGetsTheSmallestClassThatFitsAndWastesLittle() {
    for (int size = 0; size <= SizeClasses.MAX_SIZE; size++) {
      int sizeClass = SizeClasses.of(size);
      assertThat(SizeClasses.size(sizeClass)).isBetween(size, size + Math.max(16, size / 8));
      if (sizeClass > 0) {
        assertThat(SizeClasses.size(sizeClass - 1)).isLessThan(size);
      }
    }
  }

  @Test
  void aFullTlsRecordFitsClosely() {
    assertThat(SizeClasses.size(SizeClasses.of(16_709))).isEqualTo(16_896);
  }

  @ParameterizedTest
  @ValueSource(ints = {4096, 16_384, 65_536})
  void aRunIsWholePagesAndMostlySlots(int pageSize) {
    for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
      int size = Run.sizeFor(sizeClass, pageSize);
      assertThat(size % pageSize).isZero();
      assertThat(size % SizeClasses.size(sizeClass)).isLessThanOrEqualTo(size / 5);
    }
  }
}
