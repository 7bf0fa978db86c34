package io.ebb.internal.memory.bitmap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BitmapChunkTest {
  private final BitmapChunk chunk = new BitmapChunk(256, 64);

  /** Returns a chunk with a one-unit area at each {@code x}. */
  static BitmapChunk chunkOf(String picture) {
    BitmapChunk chunk = new BitmapChunk(picture.length(), 64);
    for (int unit = 0; unit < picture.length(); unit++) {
      chunk.allocate(1, 1);
    }
    for (int unit = 0; unit < picture.length(); unit++) {
      if (picture.charAt(unit) == '.') {
        chunk.free(unit);
      }
    }
    return chunk;
  }

  @Test
  void neighboursKeepTheirOwnSizes() {
    int first = chunk.allocate(3, 1);
    int second = chunk.allocate(130, 1);
    int third = chunk.allocate(123, 1);
    assertThat(chunk.free(second)).isEqualTo(130);
    assertThat(chunk.free(first)).isEqualTo(3);
    assertThat(chunk.free(third)).isEqualTo(123);
    assertThat(chunk.allocate(256, 256)).isZero();
  }

  @Test
  void theGapBeforeAnAlignedAreaStaysUsable() {
    chunk.allocate(1, 1);
    assertThat(chunk.allocate(4, 128)).isEqualTo(128);
    assertThat(chunk.allocate(127, 1)).isEqualTo(1);
  }

  @Test
  void ofEquallyLongRunsTheHintNamesTheBestAligned() {
    assertThat(chunkOf("x..xxxxx..xxx..x").allocate(2, 8)).isEqualTo(8);
  }

  @Test
  void aSearchSkipsAChunkWhoseLongestRunIsMisaligned() {
    assertThat(chunkOf("..xxx...x").allocate(2, 4)).isEqualTo(-1);
  }

  @Test
  void extremeRequestsFailWithoutOverflow() {
    chunk.allocate(1, 1);
    assertThat(chunk.allocate(Integer.MAX_VALUE, 2)).isEqualTo(-1);
    assertThat(chunk.allocate(Integer.MAX_VALUE, 1 << 30)).isEqualTo(-1);
    assertThat(chunk.allocate(1, 1 << 30)).isEqualTo(-1);
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 1, 4, 5, 256})
  void onlyTheStartOfAnAreaCanBeFreed(int unit) {
    chunk.allocate(4, 1);
    assertThatIllegalArgumentException().isThrownBy(() -> chunk.free(unit));
    assertThat(chunk.freeUnits()).isEqualTo(252);
  }

  @Test
  void aSecondFreeIsRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> chunkOf("x.x").free(1));
  }

  @Test
  void badSizesAreRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> new BitmapChunk(0, 64));
    assertThatIllegalArgumentException().isThrownBy(() -> new BitmapChunk(64, 48));
    assertThatIllegalArgumentException().isThrownBy(() -> chunk.allocate(0, 1));
    assertThatIllegalArgumentException().isThrownBy(() -> chunk.allocate(1, 3));
    assertThatIllegalArgumentException().isThrownBy(() -> chunk.allocate(1, Integer.MIN_VALUE));
  }

  @Test
  void validateNoticesAStrayBit() {
    chunk.map.allocated.set(70);
    assertThatIllegalStateException().isThrownBy(chunk::validate).withMessageContaining("unit 70");
  }

  @Test
  void validateNoticesAWrongBlockHint() {
    chunk.map.blocks[2].rightFree--;
    assertThatIllegalStateException().isThrownBy(chunk::validate).withMessageContaining("block 2");
  }

  @Test
  void validateNoticesAWrongChunkHint() {
    chunk.map.hint.longest++;
    assertThatIllegalStateException().isThrownBy(chunk::validate).withMessageContaining("chunk");
  }
}
