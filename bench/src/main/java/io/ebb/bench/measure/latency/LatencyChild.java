package io.ebb.bench.measure.latency;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.ebb.EbbAllocator;
import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.harness.EventLoops;
import io.ebb.bench.support.harness.Filler;
import io.ebb.bench.support.sizes.SizePattern;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.EventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutionException;
import org.HdrHistogram.Histogram;

/** Times calls on one event loop under a tide, then a burst before and after an idle time. */
final class LatencyChild {
  private static final int CALLS_PER_TASK = 500;

  /** A quick swell and a long ebb, because the releaser works during the ebb. */
  private static final double SWELL_SHARE = 0.15;

  private static final double LOW_WATER = 0.01;
  private static final int WARMUP_SPEEDUP = 4;

  record LatencySettings(
      String pattern, long peakBytes, long periodMillis, int tides, long idleMillis) {}

  /** In nanoseconds. */
  record Percentiles(long calls, long p50, long p99, long p999, long p9999, long max) {
    static Percentiles of(Histogram times) {
      return new Percentiles(
          times.getTotalCount(),
          times.getValueAtPercentile(50),
          times.getValueAtPercentile(99),
          times.getValueAtPercentile(99.9),
          times.getValueAtPercentile(99.99),
          times.getMaxValue());
    }
  }

  /** What a burst of the peak's size spent in the allocator, and in writing every byte. */
  record BurstCost(double allocateMillis, double writeMillis) {}

  /** {@code givenBackBytes} covers the timed tides. It is -1 for allocators other than Ebb. */
  record LatencyResult(
      Percentiles allocate,
      Percentiles release,
      Percentiles both,
      long givenBackBytes,
      BurstCost warm,
      BurstCost afterIdle) {}

  private final LatencySettings settings;
  private final SizePattern pattern;
  private final ByteBufAllocator allocator = Child.newAllocator();
  private final EventLoop loop = EventLoops.newLoop();

  private LatencyChild(LatencySettings settings) {
    this.settings = settings;
    pattern = Child.patterns().get(settings.pattern());
  }

  public static void main(String[] args) throws InterruptedException, ExecutionException {
    Child.reply(new LatencyChild(Child.settings(args, LatencySettings.class)).measure());
  }

  private LatencyResult measure() throws InterruptedException, ExecutionException {
    Tide tide = new Tide(allocator, pattern);
    for (int i = 0; i < 2; i++) {
      swellAndEbb(tide, settings.periodMillis() / WARMUP_SPEEDUP);
    }
    tide.allocations.reset();
    tide.releases.reset();
    long givenBefore = givenBackBytes();
    for (int i = 0; i < settings.tides(); i++) {
      swellAndEbb(tide, settings.periodMillis());
    }
    long givenBack = givenBefore < 0 ? -1 : givenBackBytes() - givenBefore;
    Percentiles allocate = Percentiles.of(tide.allocations);
    Percentiles release = Percentiles.of(tide.releases);
    Histogram both = tide.allocations.copy();
    both.add(tide.releases);

    loop.submit(tide::releaseAll).get();
    for (int i = 0; i < 3; i++) {
      loop.submit(this::burst).get();
    }
    BurstCost warm = loop.submit(this::burst).get();
    Thread.sleep(settings.idleMillis());
    BurstCost afterIdle = loop.submit(this::burst).get();
    return new LatencyResult(allocate, release, Percentiles.of(both), givenBack, warm, afterIdle);
  }

  /** One task a millisecond, so each allocator sees the same calls and the releaser has a core. */
  private void swellAndEbb(Tide tide, long millis) throws InterruptedException, ExecutionException {
    long start = System.nanoTime();
    for (long tick = 0; tick < millis; tick++) {
      double phase = (double) tick / (double) millis;
      double level = phase < SWELL_SHARE ? phase / SWELL_SHARE : (1 - phase) / (1 - SWELL_SHARE);
      // Squared: pages empty only once few buffers are left, so the ebb lingers there.
      long target = (long) (Math.max(LOW_WATER, level * level) * (double) settings.peakBytes());
      long wait = start + MILLISECONDS.toNanos(tick) - System.nanoTime();
      loop.schedule(() -> tide.follow(target, CALLS_PER_TASK), wait, NANOSECONDS).get();
    }
  }

  private BurstCost burst() {
    SplittableRandom random = new SplittableRandom(3);
    List<ByteBuf> buffers = new ArrayList<>();
    long allocating = 0;
    long writing = 0;
    for (long bytes = 0; bytes < settings.peakBytes(); ) {
      int size = pattern.next(random);
      long start = System.nanoTime();
      ByteBuf buffer = allocator.directBuffer(size);
      long allocated = System.nanoTime();
      Filler.write(buffer, size);
      writing += System.nanoTime() - allocated;
      allocating += allocated - start;
      buffers.add(buffer);
      bytes += size;
    }
    buffers.forEach(ByteBuf::release);
    return new BurstCost(allocating / 1e6, writing / 1e6);
  }

  private long givenBackBytes() {
    return allocator instanceof EbbAllocator ebb ? ebb.metric().givenBackBytes() : -1;
  }
}
