package io.ebb.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.EbbAllocator;
import io.ebb.Guard;
import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.ebb.testing.Loop;
import io.netty.buffer.ByteBuf;
import io.netty.util.ReferenceCountUtil;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.InvalidMarkException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** An event loop lends a slot's internal NIO view to one buffer after another. */
class KeptViewsTest {
  private static final int ENOUGH_TO_BE_KEPT = 3;

  private final Rig rig = Rig.fake();
  private final Loop loop = new Loop();

  @AfterEach
  void close() {
    loop.close();
    rig.close();
  }

  private ByteBuffer lastViewOf(Supplier<ByteBuf> buffers) {
    return loop.call(
        () -> {
          ByteBuffer view = null;
          for (int i = 0; i < ENOUGH_TO_BE_KEPT; i++) {
            ByteBuf buffer = buffers.get();
            view = buffer.internalNioBuffer(0, 8);
            buffer.release();
          }
          return view;
        });
  }

  @Test
  void theNextBufferGetsTheViewAsNew() {
    ByteBuffer used = lastViewOf(() -> rig.allocator.directBuffer(1000));
    used.order(ByteOrder.LITTLE_ENDIAN).position(0).mark().limit(2);

    ByteBuf next = loop.call(() -> rig.allocator.directBuffer(1000).setLong(992, 7));
    ByteBuffer view = loop.call(() -> next.internalNioBuffer(992, 8));

    assertThat(view).isSameAs(used);
    assertThat(view.getLong()).isEqualTo(7);
    assertThatThrownBy(view::reset).isInstanceOf(InvalidMarkException.class);
    next.release();
  }

  @Test
  void noViewIsKeptOfMemoryThatIsNotAMappedSlot() {
    try (EbbAllocator guarded =
        Rig.settings().guard(Guard.ALL).leakTracking(LeakTracking.ALL).build()) {
      List<Supplier<ByteBuf>> kinds =
          List.of(
              () -> rig.allocator.heapBuffer(1000),
              () -> rig.allocator.directBuffer(100_000),
              () -> rig.allocator.directBuffer(5 << 20),
              () -> guarded.directBuffer(1000));
      for (Supplier<ByteBuf> kind : kinds) {
        // Not with AssertJ, whose message would read a guarded view.
        assertThat(System.identityHashCode(lastViewOf(kind)))
            .isNotEqualTo(System.identityHashCode(lastViewOf(kind)));
      }
    }
  }

  @Test
  void aFlushDropsTheViews() {
    Supplier<ByteBuf> buffers = () -> rig.allocator.directBuffer(1000);
    ByteBuf neighbour = loop.call(buffers::get); // It keeps the run, so the same slot comes again.
    ByteBuffer before = lastViewOf(buffers);
    rig.allocator.trim();

    assertThat(lastViewOf(buffers)).isNotSameAs(before);
    neighbour.release();
  }

  @Test
  void everyViewShowsItsOwnBufferThroughChurnResizesAndTrims() {
    SplittableRandom random = new SplittableRandom(20);
    ByteBuf[] live = new ByteBuf[40];
    int[] sizes = {8, 12, 16, 1000, 1024, 30_000, 65_536};
    loop.run(
        () -> {
          for (long step = 0; step < 50_000; step++) {
            int at = random.nextInt(live.length);
            int size = sizes[random.nextInt(sizes.length)];
            if (live[at] != null && random.nextInt(8) == 0) {
              live[at].capacity(size);
            } else {
              ReferenceCountUtil.release(live[at]);
              live[at] = rig.allocator.directBuffer(size);
            }
            ByteBuffer view = live[at].setLong(size - 8, step).internalNioBuffer(size - 8, 8);
            assertThat(view.capacity()).isEqualTo(size);
            assertThat(view.getLong()).isEqualTo(step);
            if (step % 5000 == 0) {
              rig.allocator.trim();
            }
          }
          Stream.of(live).forEach(ByteBuf::release);
        });
  }
}
