package io.ebb.internal.os;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.Rig;
import io.ebb.internal.netty.NettyInternals;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FreshPagesTest {
  private static final int PAGE = 4096;
  private static final int PAGES = 1024;

  private final List<Request> requests = new ArrayList<>();
  private final FreshPages fresh =
      new FreshPages(
          (offset, length) -> requests.add(new Request(offset / PAGE, length / PAGE)), PAGE, PAGES);
  private final Region region = new Region(ByteBuffer.allocateDirect(PAGES * PAGE), 0, fresh);

  private record Request(long firstPage, long pages) {}

  @Test
  void aLargeWriteAsksForExactlyThePagesThatItTouches() {
    region.beforeWrite(2 * PAGE, 4 * PAGE);
    region.beforeWrite(11 * PAGE - 1, 4 * PAGE + 2);

    assertThat(requests).containsExactly(new Request(2, 4), new Request(10, 6));
  }

  @Test
  void aSmallWriteTakesItsFaults() {
    region.beforeWrite(0, FreshPages.LEAST_BYTES - 1);

    assertThat(requests).isEmpty();
  }

  @Test
  void noCallCoversMoreThanAMebibyte() {
    region.beforeWrite(PAGE, 600 * PAGE);

    assertThat(requests)
        .containsExactly(new Request(1, 256), new Request(257, 256), new Request(513, 88));
  }

  @Test
  void pagesAreAskedForAgainOnlyOnceTheyHaveGoneBack() {
    region.beforeWrite(0, 8 * PAGE);
    region.beforeWrite(0, 8 * PAGE);
    assertThat(requests).hasSize(1);

    fresh.gaveBack(0, 8);
    region.beforeWrite(0, 8 * PAGE);

    assertThat(requests).containsExactly(new Request(0, 8), new Request(0, 8));
  }

  @Test
  void aRangeOutsideTheMappingNeverReachesTheKernel() {
    assertThatThrownBy(() -> region.beforeWrite((PAGES - 4) * PAGE, 5 * PAGE))
        .isInstanceOf(IndexOutOfBoundsException.class);
    assertThatThrownBy(() -> region.beforeWrite(-PAGE, 5 * PAGE))
        .isInstanceOf(IndexOutOfBoundsException.class);

    assertThat(requests).isEmpty();
  }

  @Test
  void aCompositeOfSmallPartsIsOneLargeWrite() {
    byte[] bytes = new byte[16 * PAGE];
    new Random(1).nextBytes(bytes);
    ByteBuf[] parts = new ByteBuf[16];
    for (int i = 0; i < parts.length; i++) {
      parts[i] = Unpooled.wrappedBuffer(bytes, i * PAGE, PAGE);
    }
    ByteBuf composite = Unpooled.wrappedBuffer(parts);

    try (Rig rig = Rig.on(new OneRegion(), () -> 0, Rig.settings())) {
      ByteBuf buffer = rig.allocator.directBuffer(PAGES * PAGE);
      buffer.setBytes(PAGE, composite, 0, bytes.length);
      composite.release();

      assertThat(requests).containsExactly(new Request(1, 16));
      assertThat(buffer.nioBuffer(PAGE, bytes.length)).isEqualTo(ByteBuffer.wrap(bytes));
      buffer.release();
    }
  }

  private final class OneRegion implements Os {
    @Override
    public int pageSize() {
      return PAGE;
    }

    @Override
    public boolean givesPagesBack() {
      return true;
    }

    @Override
    public Region map(int size) {
      return new Region(region.bytes(), NettyInternals.addressOf(region.bytes()), fresh);
    }

    @Override
    public boolean giveBack(Region mapped, int firstPage, int pages) {
      return true;
    }

    @Override
    public String description() {
      return "one region";
    }
  }
}
