package io.ebb.bench.measure.scale;

import com.sun.management.OperatingSystemMXBean;
import io.ebb.EbbAllocator;
import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.harness.Churn;
import io.ebb.bench.support.harness.EventLoops;
import io.ebb.bench.support.report.Stats;
import io.ebb.bench.support.sizes.SizePattern;
import io.netty.buffer.ByteBufAllocator;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Churns on some event loops at once, then times Ebb's releaser over what they hold. */
final class ScaleChild {
  /** Long enough to dwarf the hand-over, short enough that a loop runs the allocator's tasks. */
  private static final int BATCHES_PER_TASK = 100;

  private static final int STEPS_PER_BATCH = 200;
  private static final int WARMUP_PASSES = 10;
  private static final int PASSES = 5;

  record ScaleSettings(
      String pattern, int loops, int livePerLoop, long warmupMillis, long millis) {}

  /** The process's CPU time also covers the collector, the compiler and the releaser. */
  record ScaleResult(double loopCpuNanos, double processCpuNanos, @Nullable Double passMicros) {}

  private final ByteBufAllocator allocator = Child.newAllocator();
  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
  private final LongAdder steps = new LongAdder();
  private final LongAdder loopCpuNanos = new LongAdder();

  /** Keeps the compiler from dropping the reads. */
  private final LongAdder bytesRead = new LongAdder();

  private final EventLoops loops;
  private final Churn[] churns;

  private ScaleChild(ScaleSettings settings) {
    SizePattern pattern = Child.patterns().get(settings.pattern());
    loops = new EventLoops(settings.loops());
    churns = new Churn[settings.loops()];
    loops.onEach(i -> churns[i] = new Churn(allocator, false, pattern, settings.livePerLoop(), i));
  }

  public static void main(String[] args) {
    ScaleSettings settings = Child.settings(args, ScaleSettings.class);
    Child.reply(new ScaleChild(settings).measure(settings));
  }

  private ScaleResult measure(ScaleSettings settings) {
    OperatingSystemMXBean process =
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    // One loop first: many of them would starve the compiler, and be measured in the interpreter.
    repeatFor(settings.warmupMillis() / 2, () -> loops.onFirst(() -> churn(0)));
    repeatFor(settings.warmupMillis() / 2, () -> loops.onEach(this::churn));
    steps.reset();
    loopCpuNanos.reset();
    long before = process.getProcessCpuTime();
    repeatFor(settings.millis(), () -> loops.onEach(this::churn));
    double processCpuNanos = (double) (process.getProcessCpuTime() - before);
    return new ScaleResult(
        loopCpuNanos.doubleValue() / steps.doubleValue(),
        processCpuNanos / steps.doubleValue(),
        allocator instanceof EbbAllocator ebb ? passMicros(ebb) : null);
  }

  private static void repeatFor(long millis, Runnable task) {
    long start = System.nanoTime();
    do {
      task.run();
    } while (System.nanoTime() - start < TimeUnit.MILLISECONDS.toNanos(millis));
  }

  private void churn(int loop) {
    long start = threads.getCurrentThreadCpuTime();
    long sum = 0;
    for (int i = 0; i < BATCHES_PER_TASK; i++) {
      sum += batch(churns[loop]);
    }
    loopCpuNanos.add(threads.getCurrentThreadCpuTime() - start);
    steps.add(BATCHES_PER_TASK * STEPS_PER_BATCH);
    bytesRead.add(sum);
  }

  private static int batch(Churn churn) {
    int sum = 0;
    for (int i = 0; i < STEPS_PER_BATCH; i++) {
      sum += churn.step();
    }
    return sum;
  }

  /** Times {@code trim()} when half of the buffers have just been released. */
  private double passMicros(EbbAllocator ebb) {
    List<Double> micros = new ArrayList<>();
    for (int pass = 0; pass < WARMUP_PASSES + PASSES; pass++) {
      loops.onEach(loop -> churns[loop].thinOut());
      long start = System.nanoTime();
      ebb.trim();
      micros.add((System.nanoTime() - start) / 1e3);
      loops.onEach(loop -> churns[loop].refill());
    }
    return Stats.median(micros.subList(WARMUP_PASSES, micros.size()));
  }
}
