package io.ebb.bench.measure.memory;

import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.harness.EventLoops;
import io.ebb.bench.support.harness.Filler;
import io.ebb.bench.support.harness.Resident;
import io.ebb.bench.support.sizes.SizePattern;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** Churns buffers of mixed sizes and lifetimes, and replies with one sample for each interval. */
final class FragmentationChild {
  private static final int LOOPS = 2;

  /** Short tasks let a loop run what the allocator asks of it, as a server's loop would. */
  private static final int STEPS_PER_TASK = 32;

  private static final long READING_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  record FragmentationSettings(String pattern, long bytes, long intervalMillis, int intervals) {}

  /** Means over an interval, and the worst single reading of resident growth over live bytes. */
  record FragmentationSample(double seconds, long live, long growth, double worstRatio) {
    double ratio() {
      return (double) growth / (double) live;
    }
  }

  private FragmentationChild() {}

  public static void main(String[] args) throws InterruptedException {
    FragmentationSettings settings = Child.settings(args, FragmentationSettings.class);
    SizePattern pattern = Child.patterns().get(settings.pattern());
    ByteBufAllocator allocator = Child.newAllocator();
    List<Population> populations =
        IntStream.range(0, LOOPS)
            .mapToObj(i -> new Population(allocator, pattern, settings.bytes() / LOOPS, i))
            .toList();
    try (EventLoops loops = new EventLoops(LOOPS)) {
      long baseline = Baseline.afterRehearsal(loops);
      for (int interval = 1; interval <= settings.intervals(); interval++) {
        long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(settings.intervalMillis());
        long liveSum = 0;
        long growthSum = 0;
        double worst = 0;
        int readings = 0;
        do {
          churnUntilNextReading(loops, populations);
          long live = populations.stream().mapToLong(population -> population.liveBytes).sum();
          long growth = Resident.bytes() - baseline;
          liveSum += live;
          growthSum += growth;
          worst = Math.max(worst, (double) growth / (double) live);
          readings++;
        } while (System.nanoTime() - end < 0);
        double seconds = interval * settings.intervalMillis() / 1000.0;
        Child.reply(
            new FragmentationSample(seconds, liveSum / readings, growthSum / readings, worst));
      }
    }
  }

  private static void churnUntilNextReading(EventLoops loops, List<Population> populations) {
    long start = System.nanoTime();
    while (System.nanoTime() - start < READING_GAP_NANOS) {
      loops.onEach(loop -> populations.get(loop).churn());
    }
  }

  /** One loop's buffers. The one that is due first makes room, so the live bytes stay level. */
  private static final class Population {
    /** On a clock that jumps to each death. Most die young, and a few outlive a thousand others. */
    private static final SizePattern LIFETIMES = SizePattern.logUniform(1, 10_000);

    private record Mortal(ByteBuf buffer, long due) {}

    private final ByteBufAllocator allocator;
    private final SizePattern sizes;
    private final long targetBytes;
    private final SplittableRandom random;
    private final PriorityQueue<Mortal> live =
        new PriorityQueue<>(Comparator.comparingLong(Mortal::due));
    private long now;
    private long liveBytes;

    Population(ByteBufAllocator allocator, SizePattern sizes, long targetBytes, long seed) {
      this.allocator = allocator;
      this.sizes = sizes;
      this.targetBytes = targetBytes;
      random = new SplittableRandom(seed);
    }

    void churn() {
      fill();
      for (int step = 0; step < STEPS_PER_TASK; step++) {
        Mortal dying = live.remove();
        now = dying.due();
        liveBytes -= dying.buffer().readableBytes();
        dying.buffer().release();
        fill();
      }
    }

    private void fill() {
      while (liveBytes < targetBytes) {
        int size = sizes.next(random);
        ByteBuf buffer = Filler.write(allocator.directBuffer(size), size);
        live.add(new Mortal(buffer, now + LIFETIMES.next(random)));
        liveBytes += size;
      }
    }
  }
}
