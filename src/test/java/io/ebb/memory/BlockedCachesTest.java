package io.ebb.memory;

import static io.ebb.memory.Burst.KIB;
import static io.ebb.memory.Burst.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.testing.Loop;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Only its own thread can flush an event loop's cache, and that thread may be blocked. */
class BlockedCachesTest {
  private static final int LIMIT = 128 * MIB;

  @AutoClose private final Rig rig = Rig.fake(Rig.settings().maxDirectMemory(LIMIT));
  private final List<Loop> workers = Stream.generate(Loop::new).limit(16).toList();

  @AfterEach
  void endWorkers() {
    workers.forEach(Loop::close);
  }

  @Test
  void workersThatUsedEverySizeLeaveTheLimitToOthers() {
    for (Loop worker : workers) {
      worker.run(
          () -> {
            for (int size = 16; size <= 64 * KIB; size += Math.max(16, size / 16)) {
              int fixed = size;
              Stream.generate(() -> rig.allocator.directBuffer(fixed))
                  .limit(70)
                  .toList()
                  .forEach(ByteBuf::release);
            }
          });
      worker.block();
    }

    assertOthersGetSevenEighths();
  }

  @Test
  void smallSlotsCountWithThePagesThatTheyPin() {
    for (Loop worker : workers) {
      worker.run(
          () -> {
            Random random = new Random(1);
            List<ByteBuf> buffers =
                new ArrayList<>(
                    random.ints(12_000, 0, 2000).mapToObj(rig.allocator::directBuffer).toList());
            Collections.shuffle(buffers, random);
            buffers.forEach(ByteBuf::release);
          });
      worker.block();
    }

    assertOthersGetSevenEighths();
  }

  private void assertOthersGetSevenEighths() {
    assertThat(rig.metric.cachedBytes()).isPositive();
    rig.allocator.directBuffer(LIMIT - LIMIT / 8).release();
    assertThat(rig.metric.refusals()).isZero();
  }
}
