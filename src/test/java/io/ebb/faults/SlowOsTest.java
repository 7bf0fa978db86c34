package io.ebb.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.internal.os.FakeOs;
import io.ebb.testing.Gc;
import io.ebb.testing.Loop;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A mapping can take long: behind a large munmap, or while the JDK waits for direct memory. */
class SlowOsTest {
  private static final int MIB = 1 << 20;
  private static final int[] SIZES = {100, 40_000, 100_000, MIB, 5 * MIB};

  @ParameterizedTest
  @ValueSource(ints = {60_000, 200_000, 3 * MIB, 9 * MIB})
  void noReleaseWaitsForAnotherThreadsMapping(int size) {
    try (Rig rig = Rig.on(FakeOs.wholeChunksOnly(), Rig.settings());
        Loop loop = new Loop()) {
      List<ByteBuf> buffers =
          loop.call(() -> IntStream.of(SIZES).mapToObj(rig.allocator::directBuffer).toList());
      long mapCalls = rig.os().mapCalls();
      rig.os()
          .onMap(
              () ->
                  CompletableFuture.runAsync(() -> buffers.forEach(ByteBuf::release))
                      .orTimeout(10, TimeUnit.SECONDS)
                      .join());

      loop.run(
          () -> {
            while (rig.os().mapCalls() == mapCalls) {
              rig.allocator.directBuffer(size);
            }
          });

      assertThat(buffers).allMatch(buffer -> buffer.refCnt() == 0);
    }
  }

  @Test
  void aChunkThatIsBeingMappedCausesNoRefusal() {
    try (Rig rig = Rig.on(FakeOs.wholeChunksOnly(), Rig.settings().maxDirectMemory(4 * MIB))) {
      FutureTask<ByteBuf> second = new FutureTask<>(() -> rig.allocator.directBuffer(MIB));
      Thread thread = new Thread(second);
      rig.os()
          .onMap(
              () -> {
                thread.start();
                Gc.until("it waits or fails", () -> thread.getState() != Thread.State.RUNNABLE);
              });

      rig.allocator.directBuffer(MIB);

      assertThat(second).succeedsWithin(Duration.ofSeconds(20));
    }
  }
}
