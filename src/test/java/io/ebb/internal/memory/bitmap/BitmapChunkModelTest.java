package io.ebb.internal.memory.bitmap;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.ebb.internal.memory.bitmap.NaiveChunk.Run;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs random calls on a chunk and on a model, and compares every hint after every call. */
class BitmapChunkModelTest {
  private static final int STEPS = 6_000;

  private BitmapChunk chunk;
  private NaiveChunk model;
  private Random random;

  @ParameterizedTest(name = "{0} units in blocks of {1}, areas up to {2}, seed {3}")
  @CsvSource({
    "1, 64, 2, 1",
    "64, 64, 8, 2",
    "256, 64, 2, 3",
    "1000, 192, 16, 4",
    "1024, 64, 256, 5",
    "1024, 128, 4, 6",
    "4096, 1024, 64, 7",
    "4096, 256, 4096, 8",
    "8200, 64, 1024, 9"
  })
  void behavesLikeTheModel(int units, int blockUnits, int maxSize, long seed) {
    chunk = new BitmapChunk(units, blockUnits);
    model = new NaiveChunk(units);
    random = new Random(seed);
    for (int step = 0; step < STEPS; step++) {
      // Fill and drain in turn, to meet full, fragmented and empty chunks.
      int allocationsInTen = step / 1_000 % 2 == 0 ? 7 : 2;
      int size = 1 + random.nextInt(1 + random.nextInt(maxSize));
      int choice = random.nextInt(10);
      if (choice < allocationsInTen || model.areas.isEmpty()) {
        allocate(size, random.nextBoolean() ? 1 : 1 << random.nextInt(9));
      } else {
        int first = anyArea();
        assertEquals(model.areas.remove(first), chunk.free(first));
      }
      compare();
    }
  }

  private void allocate(int size, int alignment) {
    List<Run> runs = model.freeRuns();
    int first = chunk.allocate(size, alignment);
    boolean hintFits = NaiveChunk.longest(runs).filter(r -> r.fits(size, alignment)).isPresent();
    assertEquals(hintFits, first >= 0, "succeeds exactly when the longest run fits");
    if (first < 0) {
      return;
    }
    List<Integer> places =
        runs.stream().filter(r -> r.fits(size, alignment)).map(r -> r.aligned(alignment)).toList();
    if (alignment == 1) {
      assertEquals(places.get(0), first, "first fit");
    }
    assertTrue(places.contains(first), "the first aligned place of a run that fits");
    model.areas.put(first, size);
  }

  private int anyArea() {
    Integer first = model.areas.ceilingKey(random.nextInt(chunk.units()));
    return first == null ? model.areas.firstKey() : first;
  }

  private void compare() {
    chunk.validate();
    List<Run> runs = model.freeRuns();
    List<Run> reported = new ArrayList<>();
    chunk.forEachFree((first, units) -> reported.add(new Run(first, units)));
    assertEquals(runs, reported);
    assertEquals(runs.stream().mapToInt(Run::length).sum(), chunk.freeUnits());
    assertEquals(model.areas.isEmpty(), chunk.isEmpty());
    model.areas.forEach((first, size) -> assertEquals(size, chunk.sizeOf(first)));

    assertEquals(NaiveChunk.longest(runs), runOf(chunk.map.hint), "the chunk's hint");
    for (Block block : chunk.map.blocks) {
      compare(block, NaiveChunk.within(runs, block.start, block.end));
    }
  }

  private static void compare(Block block, List<Run> runs) {
    Run none = new Run(block.end, 0);
    Run left = runs.isEmpty() ? none : runs.get(0);
    Run right = runs.isEmpty() ? none : runs.get(runs.size() - 1);
    assertEquals(NaiveChunk.longest(runs), runOf(block), "a block's hint");
    assertEquals(left.start(), block.firstFree);
    assertEquals(left.start() == block.start ? left.length() : 0, block.leftFree);
    assertEquals(right.start() + right.length() == block.end ? right.length() : 0, block.rightFree);
  }

  private static Optional<Run> runOf(Hint hint) {
    return Optional.of(new Run(hint.longestStart, hint.longest)).filter(run -> run.length() > 0);
  }
}
