package io.ebb.leaks;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.netty.buffer.ByteBuf;
import io.netty.channel.embedded.EmbeddedChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.ObjIntConsumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** At default tracking and on a fake clock, with 500 frames of 1 KiB a second. */
class UnmatchedRetainTest {
  private static final String MARK = "<- no release matches this retain";

  private final Rig rig = Rig.fake(Rig.settings().leakTracking(LeakTracking.SAMPLED));
  private final Queue<ByteBuf> kept = new ArrayDeque<>();

  @AfterEach
  void releaseAll() {
    kept.forEach(ByteBuf::release);
    rig.close();
  }

  private String reportAfter90Seconds(ObjIntConsumer<ByteBuf> handler) {
    int frames = 0;
    for (int second = 0; second < 90; second++) {
      for (int i = 0; i < 500; i++) {
        ByteBuf frame = rig.allocator.buffer(1024).writeZero(1024);
        Borrower.take(frame);
        handler.accept(frame, frames++);
        Borrower.giveBack(frame);
        frame.release();
      }
      rig.os().advance(Duration.ofSeconds(1));
      rig.leaks().pass();
    }
    return rig.allocator.leakReport().toString();
  }

  private static final class Borrower {
    static void take(ByteBuf frame) {
      frame.retain();
    }

    static void giveBack(ByteBuf frame) {
      frame.release();
    }
  }

  private static final class Keeper {
    static ByteBuf whole(ByteBuf frame) {
      return frame.retain();
    }

    static ByteBuf token(ByteBuf frame) {
      return frame.retainedSlice(0, 16);
    }
  }

  @Test
  void theRetainWithNoPartnerIsMarkedAndABalancedOneIsNot() {
    String report =
        reportAfter90Seconds(
            (frame, number) -> {
              if (number % 10 == 0) {
                kept.add(Keeper.whole(frame));
              }
            });

    assertThat(report).contains("Borrower.take", "Borrower.giveBack").doesNotContain(" pin ");
    assertThat(report.lines().filter(line -> line.endsWith(MARK)))
        .singleElement()
        .asString()
        .contains("Keeper.whole");
  }

  @Test
  void smallSlicesThatPinLargeBuffersGetBothSizesAndTheAdviceToCopy() {
    String report =
        reportAfter90Seconds(
            (frame, number) -> {
              if (number % 10 == 0) {
                kept.add(Keeper.token(frame));
              }
            });

    assertThat(report)
        .containsPattern("Keeper.token.*" + MARK)
        .contains("slices of 16 B pin buffers of 1.0 KiB", "Keep a copy");
  }

  @Test
  void aCacheThatHasFilledIsNotAccused() {
    String report =
        reportAfter90Seconds(
            (frame, number) -> {
              kept.add(Keeper.whole(frame));
              if (kept.size() > 4000) {
                kept.remove().release();
              }
            });

    assertThat(report).contains("steady").doesNotContain(MARK);
  }

  @Test
  void writesThatPileUpGetAdviceOnBackPressure() {
    EmbeddedChannel channel = new EmbeddedChannel();
    String report =
        reportAfter90Seconds(
            (frame, number) -> {
              if (number % 10 == 0) {
                var unused = channel.write(Keeper.whole(frame));
              }
            });
    channel.finishAndReleaseAll();

    assertThat(report)
        .contains("isWritable()", "WRITE_BUFFER_WATER_MARK")
        .doesNotContain(MARK, "Next: Release");
  }
}
