package io.ebb.memory;

import static io.ebb.memory.Burst.KIB;
import static io.ebb.memory.Burst.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.internal.memory.buffer.Whereabouts;
import io.ebb.testing.Loop;
import io.ebb.testing.Marked;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The README's promise, under seeded random loads: Ebb holds at most 1.15 times the peak of the
 * live bytes in the last 90 s, plus its caches, plus the unused part of pages that hold a live
 * buffer, plus 16 MiB. A burst may overshoot until the next pass. The test keeps its own books of
 * live bytes and pages.
 */
class PromiseTest {
  private static final int PAGE = 4096;
  private static final int STEPS = 14;
  private static final int MOST_BUFFERS_IN_A_BURST = 12_000;
  private static final Duration PASS = Duration.ofMillis(500);
  private static final long WINDOW = Duration.ofSeconds(90).toNanos();

  private record Live(ByteBuf buffer, int mark, boolean survivor) {}

  private record Peak(long time, long bytes) {}

  private final Rig rig = Rig.fake(Rig.settings().maxDirectMemory(512 * MIB));
  private final List<Loop> loops = new ArrayList<>();
  private final List<Live> live = new ArrayList<>();

  /** Falling from the oldest to the newest. */
  private final Deque<Peak> peaks = new ArrayDeque<>();

  private Random random;
  private long liveBytes;

  @AfterEach
  void releaseAll() {
    live.forEach(each -> each.buffer.release());
    loops.forEach(Loop::close);
    rig.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void holdsUnderARandomLoad(int seed) {
    random = new Random(seed * 7919L);
    Stream.generate(Loop::new).limit(1 + seed % 8).forEach(loops::add);
    for (int step = 0; step < STEPS; step++) {
      burst();
      pause(random.nextInt(3));
      growSome();
      release(random.nextInt(5) == 0 ? 0.5 : 1, random.nextInt(6) == 0);
      pause(random.nextInt(8) == 0 ? 100 + random.nextInt(100) : random.nextInt(8));
    }
    release(1, true);
    pause(190);
    assertThat(rig.metric.usedDirectMemory()).isZero();
  }

  static IntStream moreSeeds() {
    return IntStream.range(5, 5 + Integer.getInteger("promise.seeds", 24));
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("moreSeeds")
  void holdsUnderMoreLoads(int seed) {
    holdsUnderARandomLoad(seed);
  }

  /**
   * Sizes from one range somewhere between 64 B and 64 MiB, on one loop or on all. With survivors,
   * that makes chunks change their arena and their tier.
   */
  private void burst() {
    double smallest = 64 * Math.pow(1 << 18, random.nextDouble());
    long goal = Math.min(liveBytes + (16 + random.nextInt(80)) * (long) MIB, 128 * MIB);
    Loop only = random.nextBoolean() ? anyLoop() : null;
    int most = live.size() + MOST_BUFFERS_IN_A_BURST;
    while (liveBytes < goal && live.size() < most) {
      long batchEnd = liveBytes + 4 * MIB;
      (only != null ? only : anyLoop())
          .run(
              () -> {
                while (liveBytes < batchEnd && live.size() < most) {
                  allocate((int) (smallest * Math.pow(4, random.nextDouble())));
                }
              });
      rig.catchUp();
    }
  }

  private void allocate(int size) {
    int mark = random.nextInt();
    ByteBuf buffer = Marked.mark(rig.allocator.directBuffer(size), mark);
    live.add(new Live(buffer, mark, size < MIB && random.nextInt(100) == 0));
    changed(size);
  }

  private void growSome() {
    for (int i = random.nextInt(4); i > 0 && !live.isEmpty(); i--) {
      Live grown = live.get(random.nextInt(live.size()));
      int before = grown.buffer.capacity();
      int size = Math.min(64 * MIB, Math.max(before + 1, (int) (before * random.nextDouble(4))));
      if (size > before && liveBytes < 160 * MIB) {
        anyLoop().run(() -> Marked.mark(grown.buffer.capacity(size + KIB), grown.mark));
        changed(size + KIB - before);
        rig.catchUp();
      }
    }
  }

  private void release(double share, boolean survivorsToo) {
    anyLoop()
        .run(
            () ->
                live.removeIf(
                    each -> {
                      boolean goes =
                          (survivorsToo || !each.survivor) && random.nextDouble() < share;
                      if (goes) {
                        Marked.check(each.buffer, each.mark);
                        changed(-each.buffer.capacity());
                        each.buffer.release();
                      }
                      return goes;
                    }));
  }

  private Loop anyLoop() {
    return loops.get(random.nextInt(loops.size()));
  }

  private void pause(int passes) {
    for (int pass = 0; pass < passes; pass++) {
      rig.os().advance(PASS);
      rig.pass();
      loops.forEach(Loop::drain);
      check();
    }
  }

  private void changed(long bytes) {
    notePeak();
    liveBytes += bytes;
    notePeak();
  }

  private void notePeak() {
    while (!peaks.isEmpty() && peaks.getLast().bytes <= liveBytes) {
      peaks.removeLast();
    }
    peaks.addLast(new Peak(rig.os().nanoTime(), liveBytes));
    while (rig.os().nanoTime() - peaks.getFirst().time > WINDOW) {
      peaks.removeFirst();
    }
  }

  private void check() {

    notePeak();
    long held = rig.metric.usedDirectMemory();
    long promised = (long) (1.15 * peaks.getFirst().bytes) + rig.metric.cachedBytes() + 16 * MIB;
    if (held > promised) {
      long unused =
          Whereabouts.pinnedBytes(live.stream().map(Live::buffer).toList(), PAGE) - liveBytes;
      assertThat(held)
          .as("held, with %d live and a peak of %d", liveBytes, peaks.getFirst().bytes)
          .isLessThanOrEqualTo(promised + unused);
    }
  }
}
