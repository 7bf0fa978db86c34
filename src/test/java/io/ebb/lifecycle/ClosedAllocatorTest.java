package io.ebb.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.ebb.EbbAllocator;
import io.ebb.Rig;
import io.ebb.testing.ChildJvm;
import io.ebb.testing.Gc;
import io.ebb.testing.Marked;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.CompositeByteBuf;
import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.EventExecutor;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClosedAllocatorTest {
  private static final int MIB = 1 << 20;

  @AutoClose private final Rig rig = Rig.fake();
  private final EbbAllocator allocator = rig.allocator;

  @Test
  void refusesEveryDirectRequestAndSaysWhy() {
    allocator.close();
    allocator.close();

    List<ThrowingCallable> requests =
        List.of(
            allocator::buffer,
            allocator::directBuffer,
            allocator::heapBuffer,
            allocator::ioBuffer,
            allocator::compositeBuffer,
            allocator::compositeHeapBuffer,
            () -> allocator.openScope("late"));
    for (ThrowingCallable request : requests) {
      assertThatIllegalStateException().isThrownBy(request).withMessageContaining("is closed");
    }
    assertThat(rig.metric.mappedBytes()).isZero();
  }

  @Test
  void aReleaseInTheMiddleOfASweepStillGivesItsPagesBack() {
    ByteBuf first = allocator.directBuffer(2 * MIB);
    ByteBuf second = allocator.directBuffer(MIB / 2);
    allocator.close();
    rig.os()
        .onGiveBack(
            () -> {
              rig.os().onGiveBack(() -> {});
              second.release();
            });

    first.release();
    rig.pass();
    rig.pass();

    assertThat(rig.metric.mappedBytes()).isZero();
    assertThat(rig.os().pagesGivenBack() * 4096).isEqualTo(2 * MIB + MIB / 2);
  }

  @ParameterizedTest
  @CsvSource({
    "true, 100",
    "true, 100000",
    "true, 1000000",
    "true, 5000000",
    "false, 100",
    "false, 1000000"
  })
  void liveBuffersAreStillUsedGrownAndCopied(boolean direct, int size) {
    ByteBuf buffer = direct ? allocator.directBuffer(size) : allocator.heapBuffer(size);
    CompositeByteBuf composite = allocator.compositeBuffer(2);
    Marked.mark(buffer, 7);
    allocator.close();

    buffer.ensureWritable(size);
    composite.addComponent(true, buffer.retainedSlice());
    composite.addComponent(true, buffer.copy(0, 0));
    composite.capacity(size + 10).capacity(size + 20).consolidate();
    List<ByteBuf> all =
        List.of(
            buffer.copy(),
            buffer.slice().copy(),
            buffer.retainedDuplicate(),
            buffer.asReadOnly().copy(),
            buffer.readBytes(size),
            composite.copy(),
            composite,
            buffer);

    for (ByteBuf each : all) {
      assertThat(each.writerIndex()).isEqualTo(size);
      Marked.check(each, 7);
    }
    Rig.validate(allocator);
    all.forEach(ByteBuf::release);
    rig.pass();
    assertThat(rig.metric.liveBuffers()).isZero();
    assertThat(rig.metric.heldBytes()).isZero();
    assertThat(rig.metric.mappedBytes()).isZero();
  }

  @Test
  void memoryGoesBackAsBuffersAreReleased() {
    List<ByteBuf> buffers = new ArrayList<>();
    for (int i = 0; i < 2048; i++) {
      buffers.add(allocator.directBuffer(8192));
    }
    allocator.close();

    for (ByteBuf buffer : buffers) {
      buffer.release();
      rig.pass();
      assertThat(rig.metric.heldBytes()).isEqualTo(rig.metric.liveBytes());
    }
    assertThat(rig.metric.mappedBytes()).isZero();
  }

  @Test
  void memoryTakenAfterTheCloseGoesBackToo() {
    ByteBuf small = allocator.directBuffer(100);
    ByteBuf grown = allocator.directBuffer(10);
    allocator.close();

    grown.capacity(16 * MIB).release();
    rig.pass();

    assertThat(rig.metric.heldBytes()).isEqualTo(4096);
    small.release();
  }

  @Test
  void anEventLoopGivesUpItsCache() {
    EventExecutor loop = new DefaultEventExecutor();
    try {
      loop.execute(() -> Loops.stockCache(allocator));
      ByteBuf live = loop.submit(() -> allocator.directBuffer(64)).syncUninterruptibly().getNow();

      allocator.close();

      loop.submit(() -> live.release()).syncUninterruptibly();
      rig.pass();
      assertThat(rig.metric.mappedBytes()).isZero();
    } finally {
      Loops.end(loop);
    }
  }

  @Test
  void closingTheSharedAllocatorBreaksNobody() {
    // In a child, because its thread is for good.
    assertThat(ChildJvm.of(SharedUsers.class).run().successfulOutput()).contains("2 live");
  }

  static final class SharedUsers {
    private SharedUsers() {}

    public static void main(String[] args) {
      EbbAllocator other = EbbAllocator.shared();
      ByteBuf before = Marked.mark(other.directBuffer(10_000), 1);
      try (EbbAllocator mine = EbbAllocator.shared()) {
        mine.directBuffer(MIB).release();
      }
      assertThat(EbbAllocator.shared()).isSameAs(other);
      assertThat(other.metric().givenBackBytes()).isGreaterThanOrEqualTo(MIB);
      assertThat(other.directBuffer(100).alloc()).isSameAs(other);
      assertThat(Thread.getAllStackTraces().keySet())
          .anyMatch(thread -> thread.getName().startsWith("ebb-releaser"));
      Marked.check(before, 1);
      Rig.validate(other);
      System.out.println(other.metric().liveBuffers() + " live");
    }
  }

  @Test
  void theReleaserEndsWithTheLastBufferAndComesBackForALateOne() {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    EbbAllocator own = Rig.settings().build();
    ByteBuf last = own.directBuffer(MIB).writeZero(MIB);
    own.close();
    last.release();
    Gc.until("the memory has gone back", () -> own.metric().mappedBytes() == 0);
    Gc.until(
        "the releaser has ended",
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .noneMatch(
                    thread ->
                        thread.getName().startsWith("ebb-releaser") && !before.contains(thread)));

    ByteBuf late = last.alloc().directBuffer(MIB).writeZero(MIB);
    assertThat(own.metric().heldBytes()).isEqualTo(MIB);
    late.release();
    Gc.until("that has gone back too", () -> own.metric().mappedBytes() == 0);
  }
}
