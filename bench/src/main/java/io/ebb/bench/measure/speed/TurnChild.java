package io.ebb.bench.measure.speed;

import com.sun.management.ThreadMXBean;
import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.harness.EventLoops;
import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The JVM of a {@link Player}. Its argument is the row. Each line on its input asks for a turn of
 * so many nanoseconds, and between turns its threads sleep.
 */
final class TurnChild {
  /**
   * What a turn took.
   *
   * @param nanos from the first thread's start to the last one's end
   * @param garbage bytes of Java heap for each operation
   * @param compilerMillis the JIT's time since the JVM started
   */
  record Turn(long nanos, long operations, double garbage, long compilerMillis) {}

  /** The share of a turn that runs untimed before it, while the CPU's caches fill again. */
  private static final int LEAD_IN_DIVISOR = 10;

  private final Row row;
  private final Consumer<IntConsumer> onEachThread;
  private final TimedLoop[] loops;
  private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private final @Nullable CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();

  TurnChild(Row row, ByteBufAllocator allocator, Consumer<IntConsumer> onEachThread) {
    this.row = row;
    this.onEachThread = onEachThread;
    loops = new TimedLoop[row.threads()];
    onEachThread.accept(i -> loops[i] = new TimedLoop(row.workload(allocator, i)));
  }

  public static void main(String[] args) throws IOException {
    Row row = Rows.inChild(args[0]);
    Consumer<IntConsumer> onEachThread =
        row.is(Row.Trait.PLAIN_THREAD)
            ? task -> task.accept(0)
            : new EventLoops(row.threads())::onEach;
    TurnChild child = new TurnChild(row, Child.newAllocator(), onEachThread);
    Child.reply("ready");
    Child.answer(nanos -> child.takeTurn(Long.parseLong(nanos)));
  }

  Turn takeTurn(long nanos) {
    TimedLoop.Lap[] laps = new TimedLoop.Lap[loops.length];
    long garbageBefore = garbage();
    long start = System.nanoTime() + nanos / LEAD_IN_DIVISOR;
    onEachThread.accept(i -> laps[i] = loops[i].run(start, start + nanos));
    long garbage = garbage() - garbageBefore;
    long first = laps[0].startNanos();
    long last = laps[0].endNanos();
    long timedCalls = 0;
    long allCalls = 0;
    for (TimedLoop.Lap lap : laps) {
      first = Math.min(first, lap.startNanos());
      last = Math.max(last, lap.endNanos());
      timedCalls += lap.calls();
      allCalls += lap.calls() + lap.leadInCalls();
    }
    return new Turn(
        last - first,
        timedCalls * row.operations(),
        (double) garbage / (double) (allCalls * row.operations()),
        compiler == null ? 0 : compiler.getTotalCompilationTime());
  }

  /** A thread that ends takes its count with it, but none of those that do the work ends. */
  private long garbage() {
    long total = 0;
    for (long bytes : threads.getThreadAllocatedBytes(threads.getAllThreadIds())) {
      total += Math.max(0, bytes);
    }
    return total;
  }
}
