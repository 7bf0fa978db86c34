package io.ebb.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.testing.Ballast;
import io.ebb.testing.ChildJvm;
import io.ebb.testing.Gc;
import io.ebb.testing.Marked;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Each child meets the full heap with Ebb's code still cold, as a server's first crisis does. */
class FullJavaHeapTest {
  private static final int[] SIZES = {3000, 70_000, 40_000, 200_000, 300_000, 5 << 20};

  @Test
  void aReleaseNeverFails() {
    assertThat(run(Releases.class)).contains("released all");
  }

  @Test
  void anAllocationOrGrowthThatFailsAtAnyPointChangesNothing() {
    assertThat(run(Allocations.class)).contains("allocated all");
  }

  @Test
  void aClosedPoolsMemoryGoesBackThoughItsLastReleaseMetAFullHeap() {
    assertThat(run(LastRelease.class)).contains("all went back");
  }

  static final class LastRelease {
    private LastRelease() {}

    public static void main(String[] args) {
      Unpooled.buffer(1).release();
      Rig rig = Rig.real(Rig.settings());
      ByteBuf last = Marked.mark(rig.allocator.directBuffer(5 << 20), 0);
      rig.startReleaser();
      rig.allocator.close();
      Ballast ballast = new Ballast();
      assertThat(rig.metric.usedDirectMemory()).isEqualTo(5 << 20);

      ballast.fill();
      last.release();
      long heldAfterTheRelease = rig.metric.usedDirectMemory();
      ballast.dropAll();

      assertThat(heldAfterTheRelease).as("the heap was too full to sweep").isPositive();
      Gc.until("the memory has gone back", () -> rig.metric.usedDirectMemory() == 0);
      System.out.println("all went back");
    }
  }

  private static String run(Class<?> main) {
    return ChildJvm.of(main)
        .jvmArgs(
            "-Xmx12m",
            "-XX:MaxDirectMemorySize=64m",
            "-XX:+UseSerialGC",
            "-XX:-UseTLAB",
            "-XX:MarkSweepDeadRatio=0")
        .run()
        .successfulOutput();
  }

  static final class Releases {
    private static final int THREADS = 3;
    private static final ByteBuf[] BUFFERS = new ByteBuf[120];
    private static final AtomicInteger RELEASED = new AtomicInteger();
    private static final Object GATE = new Object();

    private Releases() {}

    public static void main(String[] args) throws InterruptedException {
      Unpooled.buffer(1).release(); // Netty links its own code on the first release.
      Rig rig = Rig.real(Rig.settings());
      for (int i = 0; i < BUFFERS.length; i++) {
        BUFFERS[i] = Marked.mark(rig.allocator.directBuffer(SIZES[i % (SIZES.length - 1)]), i);
      }
      ByteBuf kept = Marked.mark(rig.allocator.directBuffer(3000), 1);
      Rig other = Rig.real(Rig.settings());
      ByteBuf area = areaInAFullChunk(other);
      rig.startReleaser();
      Thread[] others = {
        new Thread(() -> releaseShare(1)), new FastThreadLocalThread(() -> releaseShare(2))
      };
      Ballast ballast = new Ballast();
      synchronized (GATE) {
        for (Thread thread : others) {
          thread.start();
        }
        ballast.fill();
      }

      try {
        area.release();
        releaseShare(0);
        for (Thread thread : others) {
          thread.join();
        }
        closeOnAFullHeap(rig, ballast);
      } finally {
        ballast.dropAll();
      }

      assertThat(RELEASED).hasValue(BUFFERS.length);
      assertThat(rig.metric.liveBytes()).isEqualTo(kept.capacity());
      Gc.until("the releaser has finished the close", () -> rig.metric.heldBytes() < 130 << 10);
      Marked.check(kept, 1);
      kept.release();
      Gc.until(
          "the releaser has ended",
          () -> Thread.getAllStackTraces().keySet().stream().noneMatch(Releases::isReleaser));
      assertThat(rig.metric.mappedBytes()).isZero();
      rig.close();
      other.close();
      System.out.println("released all");
    }

    /** Its release leaves a chunk with an amount of free space that the heap has never had. */
    private static ByteBuf areaInAFullChunk(Rig rig) {
      ByteBuf area = rig.allocator.directBuffer(70 << 10);
      for (int i = 0; i < 4; i++) {
        rig.allocator.directBuffer(238 << 10);
      }
      return area;
    }

    private static boolean isReleaser(Thread thread) {
      return thread.getName().startsWith("ebb-releaser");
    }

    private static void releaseShare(int share) {
      synchronized (GATE) {
        RELEASED.addAndGet(0); // The gate opens once the heap is full.
      }
      for (int i = share; i < BUFFERS.length; i += THREADS) {
        BUFFERS[i].release();
        RELEASED.incrementAndGet();
      }
    }

    private static void closeOnAFullHeap(Rig rig, Ballast ballast) {
      ballast.fill();
      try {
        rig.allocator.close();
      } catch (OutOfMemoryError expected) {
        return;
      }
      throw new AssertionError("The heap wasn't full");
    }
  }

  static final class Allocations {
    private Allocations() {}

    public static void main(String[] args) {
      // The JVM can't recover from a class initializer that fails, so Netty's and the JDK's run
      // now.
      try (Rig warm = Rig.real(Rig.settings())) {
        Marked.mark(warm.allocator.directBuffer(1), 0).capacity(5 << 20).release();
        warm.allocator.trim();
      }
      Rig rig = Rig.real(Rig.settings());
      ByteBuf[] buffers = new ByteBuf[SIZES.length];
      Ballast ballast = new Ballast();
      int failures = 0;
      ballast.fill();
      for (int step = 0; step <= SIZES.length; ) {
        try {
          if (step < SIZES.length) {
            buffers[step] = Marked.mark(rig.allocator.directBuffer(SIZES[step]), step);
          } else {
            buffers[0].capacity(4 << 20);
          }
          step++;
        } catch (OutOfMemoryError e) {
          failures++;
          ballast.dropCrumb();
        }
      }
      ballast.dropAll();

      assertThat(failures).isGreaterThan(10);
      assertThat(rig.metric.liveBuffers()).isEqualTo(SIZES.length);
      Rig.validate(rig.allocator);
      for (int i = 0; i < buffers.length; i++) {
        Marked.check(buffers[i], i);
        buffers[i].release();
      }
      rig.allocator.trim();
      assertThat(rig.metric.liveBytes()).isZero();
      assertThat(rig.metric.heldBytes()).isZero();
      rig.close();
      System.out.println("allocated all after " + failures + " failures");
    }
  }
}
