package io.ebb.bench.measure.memory;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PinnedPagesTest {
  @Test
  void countsEachPageThatHoldsALiveByteOnce() {
    PinnedPages pages = new PinnedPages(4096);
    pages.add(4096, 4096);
    assertThat(pages.bytes()).isEqualTo(4096);
    pages.add(8191, 2);
    assertThat(pages.bytes()).isEqualTo(2 * 4096);
  }
}
