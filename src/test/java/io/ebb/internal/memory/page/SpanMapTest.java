package io.ebb.internal.memory.page;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpanMapTest {
  private static final int GRANULE = 64;
  private static final int GRANULES = 100;

  /** The model: each span's length by its start. */
  private final TreeMap<Integer, Integer> spans = new TreeMap<>();

  private final SpanMap map = new SpanMap(GRANULES * GRANULE, GRANULE);
  private int withdrawnFrom;
  private int withdrawnTo;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void spansTakeTheFirstGapAndKeepOutOfEachOtherAndOfWhatIsWithdrawn(int seed) {
    Random random = new Random(seed);
    for (int step = 0; step < 5000; step++) {
      int length = 1 + random.nextInt(12 * GRANULE);
      Integer victim = spans.floorKey(random.nextInt(GRANULES * GRANULE));
      switch (victim == null ? 0 : random.nextInt(6)) {
        case 0, 1 -> take(length);
        case 2, 3 -> resize(victim, 0);
        case 4 -> resize(victim, length);
        default -> {
          withdrawnTo = random.nextBoolean() ? 0 : random.nextInt(GRANULES) * GRANULE;
          withdrawnFrom = Math.max(0, withdrawnTo - 16 * GRANULE);
          map.withdraw(withdrawnFrom, withdrawnTo - withdrawnFrom);
        }
      }
      spans.forEach((start, bytes) -> assertThat(map.lengthOf(start)).isEqualTo(bytes));
      assertThat(map.usedBytes())
          .isEqualTo(spans.values().stream().mapToLong(bytes -> bytes).sum());
    }
  }

  private void take(int length) {
    int expected =
        IntStream.range(0, GRANULES)
            .map(index -> index * GRANULE)
            .filter(start -> isFree(start, start + length))
            .findFirst()
            .orElse(SpanMap.NO_GAP);
    assertThat(map.firstGap(length, true)).isEqualTo(expected);
    if (expected != SpanMap.NO_GAP) {
      map.take(expected, length, length);
      spans.put(expected, length);
    }
  }

  private void resize(int start, int length) {
    int old = spans.get(start);
    if (length < old) {
      map.cut(start, length);
      spans.compute(start, (same, was) -> length == 0 ? null : length);
    } else if (length > old) {
      boolean fits = isFree(start + old, start + length);
      assertThat(map.canGrow(start, length)).isEqualTo(fits);
      if (fits) {
        map.take(start, length, length);
        spans.put(start, length);
      }
    }
  }

  private boolean isFree(int from, int to) {
    return to <= GRANULES * GRANULE
        && (to <= withdrawnFrom || from >= withdrawnTo)
        && spans.entrySet().stream()
            .allMatch(span -> to <= span.getKey() || from >= span.getKey() + span.getValue());
  }

  @Test
  void roomToGrowIsTakenOnlyByThoseWhoIgnoreIt() {
    map.take(0, GRANULE, 4 * GRANULE);

    assertThat(map.firstGap(1, true)).isEqualTo(4 * GRANULE);
    assertThat(map.firstGap(1, false)).isEqualTo(GRANULE);
  }
}
