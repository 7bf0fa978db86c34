package io.ebb.internal.memory.buddy;

import static io.ebb.internal.memory.buddy.FreeRanges.UNITS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FreeRangesTest {
  private final FreeRanges tree = new FreeRanges();
  private final BitSet model = new BitSet();

  @Test
  void theUnusedTailOfABlockStaysFree() {
    assertThat(allocate(5, 5)).isZero();
    assertThat(allocate(2, 2)).isEqualTo(6);
    assertThat(allocate(1, 1)).isEqualTo(5);
  }

  @Test
  void roomPicksALargerBlockAndTakesOnlyItsHead() {
    allocate(1, 1);
    assertThat(allocate(1, 16)).isEqualTo(16);
    assertThat(tree.freeUnits()).isEqualTo(UNITS - 2);
    assertThat(claim(17, 15)).isTrue();
  }

  @Test
  void freeNeighboursThatAreNotBuddiesAreOneRangeButNotOneBlock() {
    allocate(UNITS, UNITS);
    tree.free(508, 8);
    assertThat(freeRanges()).containsExactly("508+8");
    assertThat(largestFree()).isEqualTo(4);
    assertThat(allocate(8, 8)).isEqualTo(-1);
    assertThat(allocateInRange(9)).isEqualTo(-1);
    assertThat(allocateInRange(8)).isEqualTo(508);
  }

  @Test
  void nothingReachesPastTheChunk() {
    assertThat(allocate(UNITS + 1, UNITS + 1)).isEqualTo(-1);
    assertThat(allocate(1, Integer.MAX_VALUE)).isEqualTo(-1);
    assertThat(claim(UNITS - 1, 2)).isFalse();
    assertThat(claim(UNITS, 1)).isFalse();
    assertThat(claim(-1, 2)).isFalse();
    assertThat(claim(1, Integer.MAX_VALUE)).isFalse();
    assertThat(tree.isEmpty()).isTrue();
  }

  @Test
  void badCallsAreRefusedAndChangeNothing() {
    allocate(4, 4);
    assertThatIllegalArgumentException().isThrownBy(() -> tree.free(0, 5));
    assertThatIllegalArgumentException().isThrownBy(() -> tree.free(-1, 2));
    assertThatIllegalArgumentException().isThrownBy(() -> tree.free(0, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> tree.take(8, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> allocate(0, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> tree.take(2, 4));
    assertThat(freeRanges()).containsExactly("4+1020");
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void behavesLikeAPlainRowOfUnits(long seed) {
    Random random = new Random(seed);
    for (int step = 0; step < 5_000; step++) {
      int units = 1 + random.nextInt(1 << random.nextInt(11));
      switch (random.nextInt(7)) {
        case 0 -> allocateInBoth(units, units);
        case 1 -> allocateInBoth(units, units + random.nextInt(3 * units));
        case 2 -> claimInBoth(random.nextInt(UNITS), units);
        case 3 -> allocateInRangeInBoth(units);
        default -> freeInBoth(model.nextSetBit(random.nextInt(UNITS)), units);
      }
      tree.validate();
      assertThat(tree.freeUnits()).isEqualTo(UNITS - model.cardinality());
      assertThat(largestFree()).isEqualTo(largestBlockOfModel());
      assertThat(tree.tightestRange(units) >= 0).isEqualTo(longestRangeOfModel() >= units);
      assertThat(freeRanges()).isEqualTo(freeRangesOfModel());
      assertThat(tree.rangeClasses())
          .isEqualTo(
              startsOfRangesInModel()
                  .mapToLong(first -> TightFit.classOf(lengthInModel(first)))
                  .reduce(0, (a, b) -> a | b));
    }
    while (!model.isEmpty()) {
      freeInBoth(model.nextSetBit(0), UNITS);
    }
    assertThat(tree.isEmpty()).isTrue();
    assertThat(largestFree()).isEqualTo(UNITS);
  }

  private int allocate(int units, int room) {
    return take(tree.firstBlock(room), units);
  }

  private int allocateInRange(int units) {
    return take(tree.tightestRange(units), units);
  }

  private boolean claim(int first, int units) {
    return tree.isFree(first, units) && take(first, units) == first;
  }

  private int take(int first, int units) {
    if (first >= 0) {
      tree.take(first, units);
    }
    return first;
  }

  private int largestFree() {
    int size = UNITS;
    while (size > 0 && tree.firstBlock(size) < 0) {
      size /= 2;
    }
    return size;
  }

  private void allocateInBoth(int units, int room) {
    int expected = leftmostBlockOfModel(Integer.highestOneBit(2 * room - 1));
    assertThat(allocate(units, room)).isEqualTo(expected);
    if (expected >= 0) {
      model.set(expected, expected + units);
    }
  }

  private void allocateInRangeInBoth(int units) {
    int expected =
        startsOfRangesInModel()
            .filter(first -> lengthInModel(first) >= units)
            .boxed()
            .min(Comparator.comparing(this::lengthInModel))
            .orElse(-1);
    assertThat(allocateInRange(units)).isEqualTo(expected);
    if (expected >= 0) {
      model.set(expected, expected + units);
    }
  }

  private IntStream startsOfRangesInModel() {
    return IntStream.range(0, UNITS)
        .filter(unit -> !model.get(unit) && (unit == 0 || model.get(unit - 1)));
  }

  private int lengthInModel(int first) {
    int end = model.nextSetBit(first);
    return (end < 0 ? UNITS : end) - first;
  }

  private int longestRangeOfModel() {
    int longest = 0;
    int length = 0;
    for (int unit = 0; unit < UNITS; unit++) {
      length = model.get(unit) ? 0 : length + 1;
      longest = Math.max(longest, length);
    }
    return longest;
  }

  private void claimInBoth(int first, int units) {
    boolean expected = isFreeInModel(first, units);
    assertThat(claim(first, units)).isEqualTo(expected);
    if (expected) {
      model.set(first, first + units);
    }
  }

  private void freeInBoth(int first, int atMost) {
    if (first >= 0) {
      int units = Math.min(atMost, model.nextClearBit(first) - first);
      tree.free(first, units);
      model.clear(first, first + units);
    }
  }

  private boolean isFreeInModel(int first, int units) {
    return first + units <= UNITS && model.get(first, first + units).isEmpty();
  }

  private int leftmostBlockOfModel(int size) {
    for (int first = 0; first < UNITS; first += size) {
      if (isFreeInModel(first, size)) {
        return first;
      }
    }
    return -1;
  }

  private int largestBlockOfModel() {
    int size = UNITS;
    while (size > 0 && leftmostBlockOfModel(size) < 0) {
      size /= 2;
    }
    return size;
  }

  private List<String> freeRangesOfModel() {
    List<String> ranges = new ArrayList<>();
    int first = model.nextClearBit(0);
    while (first < UNITS) {
      int end = model.nextSetBit(first) < 0 ? UNITS : model.nextSetBit(first);
      ranges.add(first + "+" + (end - first));
      first = end == UNITS ? UNITS : model.nextClearBit(end);
    }
    return ranges;
  }

  private List<String> freeRanges() {
    List<String> ranges = new ArrayList<>();
    tree.forEachFree((first, units) -> ranges.add(first + "+" + units));
    return ranges;
  }
}
