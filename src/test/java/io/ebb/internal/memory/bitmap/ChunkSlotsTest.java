package io.ebb.internal.memory.bitmap;

import static io.ebb.internal.memory.bitmap.BitmapChunkTest.chunkOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChunkSlotsTest {
  private record Area(BitmapChunk chunk, int first) {}

  private final ChunkSlots<BitmapChunk> slots = new ChunkSlots<>();
  private final List<BitmapChunk> chunks = new ArrayList<>();

  @Test
  void theFullestChunkThatFitsComesFirst() {
    BitmapChunk half = add("xxxx....");
    BitmapChunk nearlyFull = add("xxxxx.x.");
    BitmapChunk empty = add("........");
    add("xxxxxxxx");
    assertThat(slots.find(1, 1)).isSameAs(nearlyFull);
    assertThat(slots.find(1, 2)).isSameAs(half);
    assertThat(slots.find(2, 1)).isSameAs(half);
    assertThat(slots.find(5, 1)).isSameAs(empty);
    assertThat(slots.find(9, 1)).isNull();
    assertThat(slots.find(Integer.MAX_VALUE, 1)).isNull();
  }

  @Test
  void aChunkIsInOneSetOfSlotsAtMost() {
    BitmapChunk chunk = add("..");
    ChunkSlots<BitmapChunk> other = new ChunkSlots<>();
    assertThatIllegalArgumentException().isThrownBy(() -> other.add(chunk));
    assertThatIllegalArgumentException().isThrownBy(() -> other.remove(chunk));
    slots.remove(chunk);
    assertThatIllegalArgumentException().isThrownBy(() -> slots.update(chunk));
    other.add(chunk);
    assertThat(slots.find(1, 1)).isNull();
    assertThat(other.find(1, 1)).isSameAs(chunk);
  }

  @Test
  void aFitIsFoundBehindAnyNumberOfNewMisfits() {
    BitmapChunk aligned = add(".x.x");
    addMisaligned(1_000);
    assertThat(slots.find(1, 2)).isSameAs(aligned);
  }

  @Test
  void aSearchRetriesOnlyAFewOfTheChunksThatFailedBefore() {
    addMisaligned(1_000);
    assertThat(slots.find(1, 2)).isNull();

    // A search leaves the ring turned to the chunk after the last one that it tried.
    BitmapChunk before = slots.find(1, 1);
    assertThat(slots.find(1, 2)).isNull();
    BitmapChunk after = slots.find(1, 1);
    assertThat(chunks.indexOf(before) - chunks.indexOf(after)).isEqualTo(ChunkRing.RETRIES);
  }

  @Test
  void aChunkThatChangesIsTriedBeforeThoseThatFailed() {
    addMisaligned(1_000);
    assertThat(slots.find(1, 2)).isNull();
    BitmapChunk changed = chunks.get(500);
    changed.allocate(1, 1);
    changed.free(0);
    slots.update(changed);
    assertThat(slots.find(1, 2)).isSameAs(changed);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void agreesWithAWalkOverAllChunks(long seed) {
    Random random = new Random(seed);
    for (int i = 0; i < ChunkRing.RETRIES; i++) {
      add(".".repeat(64 << random.nextInt(3)));
    }
    List<Area> areas = new ArrayList<>();
    for (int step = 0; step < 10_000; step++) {
      if (areas.isEmpty() || random.nextInt(10) < (step / 1_000 % 2 == 0 ? 8 : 3)) {
        int units = 1 + random.nextInt(1 << random.nextInt(7));
        int alignment = 1 << random.nextInt(4);
        BitmapChunk found = slots.find(units, alignment);
        assertThat(found == null ? -1 : slotOf(found)).isEqualTo(fullestSlot(units, alignment));
        if (found != null) {
          int first = found.allocate(units, alignment);
          assertThat(first).isNotNegative();
          areas.add(new Area(found, first));
          slots.update(found);
        }
      } else {
        Area area = areas.remove(random.nextInt(areas.size()));
        area.chunk().free(area.first());
        slots.update(area.chunk());
      }
    }
  }

  private int fullestSlot(int units, int alignment) {
    return chunks.stream()
        .filter(chunk -> chunk.map.find(units, alignment) >= 0)
        .mapToInt(ChunkSlotsTest::slotOf)
        .min()
        .orElse(-1);
  }

  private static int slotOf(BitmapChunk chunk) {
    return ChunkSlots.classOf(chunk.freeUnits());
  }

  private void addMisaligned(int count) {
    for (int i = 0; i < count; i++) {
      add("x.x.");
    }
  }

  private BitmapChunk add(String picture) {
    BitmapChunk chunk = chunkOf(picture);
    chunks.add(chunk);
    slots.add(chunk);
    return chunk;
  }
}
