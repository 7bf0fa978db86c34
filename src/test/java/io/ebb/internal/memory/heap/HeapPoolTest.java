package io.ebb.internal.memory.heap;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HeapPoolTest {
  private static final int MOST_IDLE = 8 << 20;

  private final HeapPool pool = new HeapPool(MOST_IDLE);
  private final List<HeapSlot> live = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void slotsNeverOverlapAndWhatIsIdleStaysBoundedAndGoes(int seed) {
    Random random = new Random(seed);
    for (int step = 0; step < 3000; step++) {
      if (live.size() < random.nextInt(80)) {
        // Few sizes, so that slabs fill and slots are used again.
        allocate((100 << 10) + random.nextInt(8) * (150 << 10));
      } else if (!live.isEmpty()) {
        dropOrFree(live.remove(random.nextInt(live.size())), random.nextInt(50) == 0);
      }
      if (step % 100 == 0) {
        pool.trim(step, 200);
      }
      assertThat(pool.heldBytes() - pool.idleBytes())
          .isGreaterThanOrEqualTo(live.stream().mapToLong(slot -> slot.length).sum());
      assertThat(pool.idleBytes())
          .as("a lost slot may leave a slab idle")
          .isBetween(0L, 2L * MOST_IDLE);
    }

    live.forEach(pool::free);
    pool.trim(3000, 0);
    assertThat(List.of(pool.heldBytes(), pool.idleBytes())).containsOnly(0L);
  }

  private void allocate(int size) {
    HeapSlot slot = pool.allocate(size, false);
    assertThat(slot.length).isBetween(size, size + size / 16);
    assertThat(live)
        .noneMatch(
            other ->
                other.array() == slot.array()
                    && other.start < slot.start + slot.length
                    && slot.start < other.start + other.length);
    live.add(slot);
  }

  private void dropOrFree(HeapSlot slot, boolean dropped) {
    if (dropped) {
      pool.countLost(slot.sizeClass, slot.length, slot.slab);
    } else {
      pool.free(slot);
    }
  }
}
