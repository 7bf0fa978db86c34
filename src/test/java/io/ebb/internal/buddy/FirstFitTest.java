package io.ebb.internal.buddy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FirstFitTest {
  private final FirstFit chunks = new FirstFit();

  @Test
  void theHeadWinsOverATighterFit() {
    chunks.set(5_000, 4);
    chunks.set(3, 1024);
    assertThat(chunks.first(4)).isEqualTo(3);
    chunks.set(3, 0);
    assertThat(chunks.first(4)).isEqualTo(5_000);
    assertThat(chunks.first(5)).isEqualTo(-1);
  }

  @Test
  void badArgumentsAreRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> chunks.set(-1, 1));
    assertThatIllegalArgumentException().isThrownBy(() -> chunks.set(0, -1));
    assertThatIllegalArgumentException().isThrownBy(() -> chunks.first(0));
  }

  @Test
  void agreesWithAWalkFromTheHeadWhileItGrows() {
    Random random = new Random(1);
    int[] model = new int[300];
    for (int step = 0; step < 50 * model.length; step++) {
      int index = random.nextInt(1 + step / 50);
      model[index] = random.nextInt(10) == 0 ? 1 << random.nextInt(11) : 0;
      chunks.set(index, model[index]);

      int units = 1 + random.nextInt(1 << random.nextInt(12));
      int expected =
          IntStream.range(0, model.length).filter(i -> model[i] >= units).findFirst().orElse(-1);
      assertThat(chunks.first(units)).isEqualTo(expected);
    }
  }
}
