package io.ebb.internal.memory.buddy;

import static io.ebb.internal.memory.buddy.TightFit.classOf;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TightFitTest {
  private final TightFit chunks = new TightFit();

  @Test
  void classesRiseWithTheLengthAndSpanAtMostAnEighth() {
    for (int units = 16; units < FreeRanges.UNITS; units++) {
      assertThat(classOf(units + 1)).isIn(classOf(units), classOf(units) << 1);
      assertThat(classOf(units + units / 8)).isGreaterThan(classOf(units));
    }
  }

  @Test
  void aTighterFitWinsAndThenTheHead() {
    chunks.set(3, classOf(1024));
    chunks.set(5_000, classOf(100) | classOf(20));
    chunks.set(6_000, classOf(100));
    assertThat(chunks.first(classOf(50))).isEqualTo(5_000);
    assertThat(chunks.first(classOf(200))).isEqualTo(3);
  }

  @Test
  void agreesWithAWalkFromTheHeadWhileItGrows() {
    Random random = new Random(1);
    long[] model = new long[300];
    for (int step = 0; step < 20 * model.length; step++) {
      int index = random.nextInt(1 + step / 20);
      model[index] = random.nextInt(10) == 0 ? classOf(1 + random.nextInt(1024)) : 0;
      chunks.set(index, model[index]);

      long least = classOf(1 + random.nextInt(1024));
      int expected =
          IntStream.range(0, model.length)
              .filter(i -> model[i] >= least)
              .boxed()
              .min(Comparator.comparing(i -> model[i]))
              .orElse(-1);
      assertThat(chunks.first(least)).isEqualTo(expected);
    }
  }
}
