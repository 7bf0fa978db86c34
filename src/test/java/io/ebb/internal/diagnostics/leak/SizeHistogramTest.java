package io.ebb.internal.diagnostics.leak;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SizeHistogramTest {
  private final SizeHistogram histogram = new SizeHistogram();

  @Test
  void fewSizesStayExactAndFractionsAddUp() {
    for (int i = 0; i < 100; i++) {
      histogram.add(1000, 1.25);
      histogram.add(Integer.MAX_VALUE, 1);
      histogram.add(0, 128);
    }
    assertThat(histogram.counts()).isEqualTo(Map.of(1000, 125L, Integer.MAX_VALUE, 100L));
  }

  @Test
  void manySizesAreRoundedUpByASixteenthAtMostAndNoneIsLost() {
    SplittableRandom random = new SplittableRandom(1);
    int[] sizes =
        IntStream.range(0, 50_000)
            .map(i -> Math.max(1, random.nextInt() >>> random.nextInt(1, 32)))
            .toArray();
    IntStream.of(sizes).forEach(size -> histogram.add(size, 1));

    int[] asked = IntStream.of(sizes).sorted().toArray();
    int[] counted =
        histogram.counts().entrySet().stream()
            .flatMapToInt(row -> IntStream.generate(row::getKey).limit(row.getValue()))
            .toArray();
    assertThat(histogram.counts()).hasSizeLessThan(1600);
    assertThat(counted).hasSameSizeAs(asked);
    for (int i = 0; i < asked.length; i++) {
      assertThat((long) counted[i]).isBetween((long) asked[i], asked[i] + asked[i] / 16L);
    }
  }
}
