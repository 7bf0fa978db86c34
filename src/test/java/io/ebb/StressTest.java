package io.ebb;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.internal.os.FakeOs;
import io.netty.buffer.ByteBuf;
import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.EventExecutor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Threads allocate, resize, hand over and release while the releaser runs without a pause. */
@Tag("slow")
class StressTest {
  private static final long SEED = Long.getLong("stress.seed", 20261221);
  private static final int ROUNDS = Integer.getInteger("stress.rounds", 60);
  private static final int STEPS_PER_ROUND = 100;
  private static final int LIVE_PER_THREAD = 48;

  private static EbbAllocator.Builder eager() {
    return Rig.settings().releaseDelay(Duration.ZERO);
  }

  @Test
  void everyBufferKeepsItsBytesOnTheRealOs() throws Exception {
    stress(Rig.real(eager()));
  }

  @Test
  void everyBufferKeepsItsBytesOn64KibPages() throws Exception {
    stress(Rig.on(new FakeOs(64 * 1024), eager()));
  }

  @Test
  void everyBufferKeepsItsBytesWhileReleasedOnesArePoisoned() throws Exception {
    stress(Rig.on(new FakeOs(16 * 1024), eager().wipe(Wipe.POISON).leakTracking(LeakTracking.ALL)));
  }

  private static void stress(Rig rig) throws Exception {
    EventExecutor[] loops = {new DefaultEventExecutor(), new DefaultEventExecutor()};
    ExecutorService plain = Executors.newCachedThreadPool();
    AtomicBoolean done = new AtomicBoolean();
    Queue<Filled> handedOver = new ArrayBlockingQueue<>(64);
    try (rig) {
      CompletableFuture<?> releaser = CompletableFuture.runAsync(() -> release(rig, done), plain);
      List<CompletableFuture<?>> workers = new ArrayList<>();
      for (Executor executor : List.of(loops[0], loops[1], plain, plain)) {
        workers.add(new Worker(rig.allocator, SEED + workers.size(), handedOver).runOn(executor));
      }
      try {
        CompletableFuture.allOf(workers.toArray(CompletableFuture<?>[]::new))
            .get(5, TimeUnit.MINUTES);
      } finally {
        done.set(true);
      }
      releaser.join();
      handedOver.forEach(Filled::checkAndRelease);

      assertThat(rig.metric.givenBackBytes()).isPositive();
      assertThat(rig.metric.remoteFrees()).isPositive();
      assertThat(rig.metric.largeAllocations()).isPositive();
      assertThat(rig.metric.hugeAllocations()).isPositive();
      assertThat(rig.metric.liveBuffers()).isZero();
      for (EventExecutor loop : loops) {
        loop.shutdownGracefully(0, 5, TimeUnit.SECONDS).sync();
      }
      rig.allocator.trim();
      assertThat(rig.metric.heldBytes()).isZero();
    } finally {
      plain.shutdown();
      for (EventExecutor loop : loops) {
        var unused = loop.shutdownGracefully(0, 5, TimeUnit.SECONDS);
      }
    }
  }

  private static void release(Rig rig, AtomicBoolean done) {
    while (!done.get()) {
      rig.pass();
    }
  }

  private static final class Worker {
    private final EbbAllocator allocator;
    private final SplittableRandom random;
    private final Queue<Filled> handedOver;
    private final List<Filled> live = new ArrayList<>();

    Worker(EbbAllocator allocator, long seed, Queue<Filled> handedOver) {
      this.allocator = allocator;
      this.random = new SplittableRandom(seed);
      this.handedOver = handedOver;
    }

    /** In rounds, so that an event loop runs the releaser's flush tasks in between. */
    CompletableFuture<?> runOn(Executor executor) {
      CompletableFuture<?> work = CompletableFuture.completedFuture(null);
      for (int round = 0; round < ROUNDS; round++) {
        work = work.thenRunAsync(this::round, executor);
      }
      return work.thenRunAsync(() -> live.forEach(Filled::checkAndRelease), executor);
    }

    private void round() {
      for (int step = 0; step < STEPS_PER_ROUND; step++) {
        if (live.size() <= random.nextInt(LIVE_PER_THREAD)) {
          int size = size();
          boolean heap = random.nextInt(8) == 0;
          ByteBuf buffer = heap ? allocator.heapBuffer(size) : allocator.directBuffer(size);
          live.add(new Filled(buffer, random.nextLong()));
        } else {
          dispose(live.remove(random.nextInt(live.size())));
        }
      }
    }

    private void dispose(Filled filled) {
      switch (random.nextInt(5)) {
        case 0 -> live.add(filled.resize(size()));
        case 1 -> live.add(filled.resize(Math.min(9 << 20, filled.buffer.capacity() * 5 / 4 + 1)));
        case 2 -> {
          Filled theirs = handedOver.poll();
          if (theirs != null) {
            live.add(theirs);
          }
          if (!handedOver.offer(filled)) {
            filled.checkAndRelease();
          }
        }
        default -> filled.checkAndRelease();
      }
    }

    private int size() {
      int tier = random.nextInt(1000);
      if (tier < 850) {
        return random.nextInt(1 << random.nextInt(4, 17));
      } else if (tier < 970) {
        return random.nextInt(64 << 10, 256 << 10);
      }
      return tier < 998 ? random.nextInt(256 << 10, 2 << 20) : random.nextInt(3 << 20, 7 << 20);
    }
  }

  /** A buffer filled with a pattern of its own that holds no zero, as a page given back would. */
  private static final class Filled {
    private static final int PERIOD = 4093;

    final ByteBuf buffer;
    private final byte[] pattern = new byte[PERIOD];

    Filled(ByteBuf buffer, long seed) {
      this.buffer = buffer;
      new SplittableRandom(seed).nextBytes(pattern);
      for (int i = 0; i < PERIOD; i++) {
        pattern[i] |= 1;
      }
      fill();
    }

    private void fill() {
      for (int at = 0; at < buffer.capacity(); at += PERIOD) {
        buffer.setBytes(at, pattern, 0, Math.min(PERIOD, buffer.capacity() - at));
      }
    }

    private void check(int length) {
      byte[] actual = new byte[PERIOD];
      for (int at = 0; at < length; at += PERIOD) {
        int count = Math.min(PERIOD, length - at);
        buffer.getBytes(at, actual, 0, count);
        int wrong = Arrays.mismatch(actual, 0, count, pattern, 0, count);
        if (wrong >= 0) {
          throw new AssertionError("wrong byte at " + (at + wrong) + " of " + buffer);
        }
      }
    }

    Filled resize(int size) {
      int kept = Math.min(size, buffer.capacity());
      buffer.capacity(size);
      check(kept);
      fill();
      return this;
    }

    void checkAndRelease() {
      check(buffer.capacity());
      assertThat(buffer.release()).isTrue();
    }
  }
}
