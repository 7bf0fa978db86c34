package io.ebb.internal.memory.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.ebb.internal.memory.small.SizeClasses;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** In a picture of slots {@code x} is in use; in a picture of pages {@code E} is empty. */
class PageCounterTest {
  @Test
  void slotsThatDivideAPage() {
    assertThat(emptyPages(1024, "...." + "...x" + "...." + "....")).isEqualTo("E-EE");
  }

  @Test
  void slotsOfWholePages() {
    assertThat(emptyPages(8192, ".x..")).isEqualTo("EE--EEEE");
  }

  @Test
  void aLiveSlotPinsBothPagesThatItStraddles() {
    assertThat(emptyPages(3072, "..x.....")).isEqualTo("E--EEE");
  }

  @Test
  void smallSlotsWhoseNumberVariesFromPageToPage() {
    assertThat(emptyPages(2560, "...x....")).isEqualTo("E--EE");
    assertThat(emptyPages(2560, "..x.....")).isEqualTo("E-EEE");
  }

  @Test
  void largeSlotsThatShareAPage() {
    assertThat(emptyPages(10240, ".x..")).isEqualTo("EE---EEEEE");
  }

  @Test
  void theLastPageNeedsOnlyTheSlotsThatItHas() {
    assertThat(emptyPages(1024, "x..." + "..")).isEqualTo("-E");
    assertThat(emptyPages(1024, "...." + ".x")).isEqualTo("E-");
    assertThat(emptyPages(3072, "x..")).isEqualTo("-EE");
    assertThat(emptyPages(5120, "x.")).isEqualTo("--E");
  }

  @Test
  void pagesAfterTheLastSlotAreEmpty() {
    assertThat(emptyPages(8192, ".x", 4096, 6)).isEqualTo("EE--EE");
    assertThat(emptyPages(16, "", 4096, 2)).isEqualTo("EE");
  }

  @Test
  void aRunThatContradictsItselfIsRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> emptyPages(3072, "...", 4096, 2));
    assertThatIllegalArgumentException().isThrownBy(() -> emptyPages(16, ".", 3000, 1));
    assertThatIllegalArgumentException().isThrownBy(() -> emptyPages(0, ".", 4096, 1));
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> PageCounter.forEachEmptyRange(new long[1], 65, 16, 4096, 1, (p, n) -> {}));
  }

  @ParameterizedTest
  @ValueSource(ints = {4096, 16384, 65536})
  void everySizeClassAgreesWithTheModel(int pageSize) {
    Random random = new Random(pageSize);
    for (int slotSize : IntStream.range(0, SizeClasses.COUNT).map(SizeClasses::size).toArray()) {
      for (int round = 0; round < 40; round++) {
        compareOnARandomRun(random, slotSize, pageSize);
      }
    }
  }

  @Test
  void everySlotSizeOnTinyPagesAgreesWithTheModel() {
    Random random = new Random(1);
    for (int slotSize = 1; slotSize <= 200; slotSize++) {
      for (int round = 0; round < 40; round++) {
        compareOnARandomRun(random, slotSize, 64);
      }
    }
  }

  private static void compareOnARandomRun(Random random, int slotSize, int pageSize) {
    char[] slots = new char[1 + random.nextInt(12 * Math.max(1, pageSize / slotSize))];
    int pageCount = (slots.length * slotSize - 1) / pageSize + 1 + random.nextInt(2);
    char[] pages = "E".repeat(pageCount).toCharArray();
    Arrays.fill(slots, '.');
    for (int live = random.nextInt(8); live > 0; live--) {
      // Favour the slots at page edges, where the mistakes would be.
      int edge = random.nextInt(pageCount + 1) * pageSize / slotSize + random.nextInt(3) - 1;
      int slot = random.nextBoolean() ? random.nextInt(slots.length) : edge;
      slot = Math.max(0, Math.min(slots.length - 1, slot));
      slots[slot] = 'x';
      int start = slot * slotSize;
      Arrays.fill(pages, start / pageSize, (start + slotSize - 1) / pageSize + 1, '-');
    }
    assertThat(emptyPages(slotSize, new String(slots), pageSize, pageCount))
        .as("%d slots of %d bytes on pages of %d", slots.length, slotSize, pageSize)
        .isEqualTo(new String(pages));
  }

  private static String emptyPages(int slotSize, String slots) {
    return emptyPages(slotSize, slots, 4096, (slots.length() * slotSize + 4095) / 4096);
  }

  private static String emptyPages(int slotSize, String slots, int pageSize, int pageCount) {
    // The bits after the last slot stay set, and must not count.
    long[] free = new long[slots.length() / 64 + 2];
    Arrays.fill(free, -1L);
    for (int slot = slots.indexOf('x'); slot >= 0; slot = slots.indexOf('x', slot + 1)) {
      free[slot / 64] &= ~(1L << slot);
    }
    StringBuilder pages = new StringBuilder();
    PageCounter.forEachEmptyRange(
        free,
        slots.length(),
        slotSize,
        pageSize,
        pageCount,
        (first, count) -> {
          assertThat(count).isPositive();
          assertThat(pages.isEmpty() || first > pages.length()).as("merged, in order").isTrue();
          pages.append("-".repeat(first - pages.length())).append("E".repeat(count));
        });
    return pages + "-".repeat(pageCount - pages.length());
  }
}
