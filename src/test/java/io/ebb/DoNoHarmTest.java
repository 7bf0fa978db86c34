package io.ebb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import io.ebb.internal.os.FakeOs;
import io.ebb.testing.ChildJvm;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.CompositeByteBuf;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.buffer.UnpooledHeapByteBuf;
import io.netty.channel.DefaultEventLoop;
import io.netty.util.LeakPresenceDetector;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What ordinary programs get from Netty's allocators, though no Javadoc promises it. */
class DoNoHarmTest {
  private static final int MIB = 1 << 20;

  @AutoClose private final Rig rig = Rig.on(new FakeOs(4096), Rig.defaults());

  @ParameterizedTest
  @ValueSource(ints = {2 * MIB - 4096, 2 * MIB, 4 * MIB - 64, 4 * MIB, 8 * MIB})
  void bytesThatWereTakenWithoutACopyOutliveTheirBuffer(int size) {
    ByteBuf first = rig.allocator.heapBuffer(size).setByte(0, 1);
    byte[] kept = ByteBufUtil.getBytes(first, 0, size, false);
    first.release();

    rig.allocator.heapBuffer(size).setByte(0, 2).release();

    assertThat(kept[0]).isEqualTo((byte) 1);
  }

  @Test
  void aBufferThatGrowsToTheEndOfItsArrayStillDoesNotFillIt() {
    ByteBuf buffer = rig.allocator.heapBuffer(2 * MIB - 1000);
    byte[] array = buffer.array();

    buffer.capacity(2 * MIB);

    assertThat(buffer.array() == array).isTrue();
    assertThat(array.length).isGreaterThan(buffer.capacity());
    buffer.release();
  }

  @Test
  void fillingABufferFromASlowStreamMakesLittleGarbage() throws IOException {
    byte[] source = new byte[MIB];
    fillFromSlowStream(source);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();

    fillFromSlowStream(source);

    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(MIB);
  }

  private void fillFromSlowStream(byte[] source) throws IOException {
    InputStream in =
        new ByteArrayInputStream(source) {
          @Override
          public synchronized int read(byte[] to, int at, int length) {
            return super.read(to, at, Math.min(length, 8192));
          }
        };
    ByteBuf buffer = rig.allocator.directBuffer(MIB);
    while (buffer.isWritable()) {
      buffer.writeBytes(in, buffer.writableBytes());
    }
    buffer.release();
  }

  @Test
  void oneCallTakesAllThatAStreamGivesInOneRead() throws IOException {
    ByteBuf buffer = rig.allocator.directBuffer(MIB);

    assertThat(buffer.writeBytes(new ByteArrayInputStream(new byte[MIB]), MIB)).isEqualTo(MIB);

    buffer.release();
  }

  @Test
  void touchingEverySliceOfACompositeTakesLinearWork() {
    int parts = 2000;
    AtomicInteger touches = new AtomicInteger();
    CompositeByteBuf composite = rig.allocator.compositeBuffer(parts);
    for (int i = 0; i < parts; i++) {
      ByteBuf part =
          new UnpooledHeapByteBuf(UnpooledByteBufAllocator.DEFAULT, 1, 1) {
            @Override
            public ByteBuf touch(Object hint) {
              touches.incrementAndGet();
              return this;
            }
          };
      composite.addComponent(true, part.writeByte(0));
    }

    while (composite.isReadable()) {
      composite.readSlice(1).touch("a frame");
    }

    assertThat(touches.get()).isBetween(parts, 50 * parts);
    composite.release();
  }

  @Test
  void theReleaserGivesNoTaskToALoopThatIsInItsQuietPeriod() {
    AtomicInteger tasks = new AtomicInteger();
    DefaultEventLoop loop =
        new DefaultEventLoop() {
          @Override
          public void execute(Runnable task) {
            tasks.incrementAndGet();
            super.execute(task);
          }
        };
    loop.submit(() -> rig.allocator.directBuffer(1024).release()).syncUninterruptibly();
    var end = loop.shutdownGracefully(1, 15, TimeUnit.SECONDS);
    tasks.set(0);

    rig.idle(Duration.ofSeconds(3));

    assertThat(tasks).hasValue(0);
    end.syncUninterruptibly();
    assertThat(rig.metric.cachedBytes()).isZero();
  }

  @Test
  void theCommonTypeOfAnAllocatorAndAScopeIsOneThatProgramsMayCall() {
    for (Class<?> type = BufferScope.class; type != null; type = type.getSuperclass()) {
      assertThat(Modifier.isPublic(type.getModifiers())).as("%s is public", type).isTrue();
    }
  }

  @Test
  void aRefusalNamesNettysLimitIfEbbWasGivenNone() {
    assertThatThrownBy(() -> rig.allocator.directBuffer(Integer.MAX_VALUE - 8))
        .hasMessageContaining("io.netty.maxDirectMemory")
        .hasMessageNotContaining("io.ebb.maxDirectMemory");
  }

  @Test
  void nettysLeakPresenceDetectorSeesEveryBuffer() {
    String output =
        ChildJvm.of(WithPresenceDetector.class)
            .jvmArgs(
                "-Dio.netty.customResourceLeakDetector=" + LeakPresenceDetector.class.getName())
            .run()
            .successfulOutput();

    assertThat(output).contains("all seen");
  }

  static final class WithPresenceDetector {
    private WithPresenceDetector() {}

    public static void main(String[] args) {
      try (Rig rig = Rig.fake()) {
        for (Supplier<ByteBuf> kind :
            List.<Supplier<ByteBuf>>of(
                rig.allocator::directBuffer,
                rig.allocator::heapBuffer,
                rig.allocator::compositeBuffer)) {
          kind.get().writeZero(100_000).release();
          LeakPresenceDetector.check();
          assertThat(kind.get().refCnt()).isOne();
          assertThatThrownBy(LeakPresenceDetector::check).hasMessageContaining("memory leak");
        }
      }
      System.out.println("all seen");
    }
  }
}
