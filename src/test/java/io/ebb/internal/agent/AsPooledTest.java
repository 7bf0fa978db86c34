package io.ebb.internal.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.Rig;
import io.ebb.testing.Recording;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.util.IllegalReferenceCountException;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What programs lean on in the pooled allocator. The contract tests compare the rest at random. */
class AsPooledTest {
  @AutoClose private final Rig rig = Rig.fake();
  private final ServedPool pool = new ServedPool(rig);

  @Test
  void twoCarefulReleasesOfOneFrameLeaveTheNextFrameAlive() {
    ByteBuf read = pool.directBuffer(8).writeInt(1).writeInt(2);
    ByteBuf first = read.readRetainedSlice(4);
    ByteBuf second = read.readRetainedSlice(4);
    read.release();

    for (int party = 0; party < 2; party++) {
      if (first.refCnt() > 0) {
        first.release();
      }
    }

    assertThat(second.readInt()).isEqualTo(2);
    assertThat(second.release()).isTrue();
    assertThat(rig.metric.liveBuffers()).isZero();
  }

  @Test
  void slicesAskedOfEbbItselfShareTheirRootsCount() {
    ByteBuf root = rig.allocator.directBuffer(8);

    assertThat(root.retainedSlice(0, 4).refCnt()).isEqualTo(2);

    root.release(2);
  }

  @Test
  void aViewThrowsOnceItOrItsRootIsReleased() {
    ByteBuf root = pool.directBuffer(8).writeLong(1);
    ByteBuf released = root.retainedSlice();
    ByteBuf viewOfReleased = released.slice();
    ByteBuf orphan = root.retainedDuplicate();

    released.release();
    assertDead(released);
    assertDead(viewOfReleased);
    assertThatThrownBy(released::retainedSlice).isInstanceOf(IllegalReferenceCountException.class);
    root.release(2);
    assertDead(orphan);
  }

  private static void assertDead(ByteBuf view) {
    for (Runnable use :
        List.<Runnable>of(
            view::readLong, view::nioBuffer, view::copy, () -> view.setBytes(0, new byte[1]))) {

      assertThatThrownBy(use::run).isInstanceOf(IllegalReferenceCountException.class);
    }
  }

  @Test
  void aRetainedSliceReachesNothingBeyondItsShrunkRoot() {
    ByteBuf root = pool.directBuffer(64).writerIndex(64);
    ByteBuf slice = root.retainedSlice(32, 32);

    root.capacity(16);

    assertThatThrownBy(() -> slice.setByte(0, 1)).isInstanceOf(IndexOutOfBoundsException.class);
    root.release(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSubclassSeesTheAllocationOfACopy(boolean direct) {
    ByteBuf original = direct ? pool.directBuffer(8) : pool.heapBuffer(8);

    original.writeLong(1).copy().release();

    assertThat(pool.requests).isEqualTo(2);
    original.release();
  }

  /** BookKeeper walks a composite so, with a buffer that throws on every other call. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aProgramsOwnBufferGetsNoCallThatPooledDoesNotMake(boolean direct) {
    Recording ours = copiedToAndFrom(direct ? pool.directBuffer(8) : pool.heapBuffer(8));
    var netty = PooledByteBufAllocator.DEFAULT;
    Recording theirs = copiedToAndFrom(direct ? netty.directBuffer(8) : netty.heapBuffer(8));

    assertThat(ours.ways).hasSize(2).isEqualTo(theirs.ways);
    assertThat(ours.methods).isSubsetOf(theirs.methods);
    assertThat(ours.content).isEqualTo(Unpooled.copyLong(7));
  }

  private static Recording copiedToAndFrom(ByteBuf buffer) {
    Recording own = new Recording(ByteBuffer.allocate(8), 0);
    buffer.writeLong(7).getBytes(0, own.buffer, 0, 8);
    buffer.setLong(0, 0).setBytes(0, own.buffer, 0, 8);
    assertThat(buffer.readLong()).isEqualTo(7);
    buffer.release();
    return own;
  }
}
