package io.ebb.internal.jvm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.testing.Ballast;
import io.ebb.testing.ChildJvm;
import org.junit.jupiter.api.Test;

class OutOfLineTest {
  @Test
  void aFailureReachesTheCallerAsItIs() {
    OutOfMemoryError failure = new OutOfMemoryError("planted");
    OutOfLine<String, String> failing =
        new OutOfLine<>(
            (target, argument, x, y) -> {
              throw failure;
            });

    assertThatThrownBy(() -> failing.call("", "")).isSameAs(failure);
  }

  @Test
  void theFirstCallsOfAProcessWorkOnAFullJavaHeap() {
    String output =
        ChildJvm.of(Calls.class)
            .jvmArgs("-Xmx12m", "-XX:+UseSerialGC", "-XX:-UseTLAB", "-XX:MarkSweepDeadRatio=0")
            .run()
            .successfulOutput();

    assertThat(output).contains("sum 3000");
  }

  static final class Calls {
    private Calls() {}

    public static void main(String[] args) {
      int[] sum = {0};
      OutOfLine<int[], int[]> add = new OutOfLine<>((target, unused, x, y) -> target[0] += x + y);
      Ballast ballast = new Ballast();
      ballast.fill();
      for (int i = 0; i < 1000; i++) {
        add.call(sum, sum, 1, 2);
      }
      ballast.dropAll();
      System.out.println("sum " + sum[0]);
    }
  }
}
