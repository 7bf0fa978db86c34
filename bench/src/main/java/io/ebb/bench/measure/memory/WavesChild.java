package io.ebb.bench.measure.memory;

import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.harness.EventLoops;
import io.ebb.bench.support.harness.Resident;
import io.ebb.bench.support.sizes.SizePattern;
import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** The JVM of one allocator under waves. Each line on its input asks for one burst. */
final class WavesChild {
  record WavesSettings(String pattern, long bytes, int loops) {}

  /**
   * One burst. Memory is resident growth in bytes.
   *
   * @param millis to allocate, write and release it
   * @param before memory at its start, which is what the allocator kept of those before it
   */
  record Wave(double millis, long before, long peak) {}

  private WavesChild() {}

  /** Replies with its resident memory at the start, and then with each {@link Wave}. */
  public static void main(String[] args) throws InterruptedException, IOException {
    WavesSettings settings = Child.settings(args, WavesSettings.class);
    SizePattern pattern = Child.patterns().get(settings.pattern());
    List<Burst> bursts =
        IntStream.range(0, settings.loops())
            .mapToObj(i -> new Burst(pattern, settings.bytes() / settings.loops(), 0, i))
            .toList();
    ByteBufAllocator allocator = Child.newAllocator();
    try (EventLoops loops = new EventLoops(settings.loops())) {
      long baseline = Baseline.afterRehearsal(loops);
      Child.reply(baseline);
      Child.answer(
          request -> {
            long before = Resident.bytes() - baseline;
            long nanos = timed(loops, loop -> bursts.get(loop).fill(allocator::directBuffer));
            long peak = Resident.bytes() - baseline;
            nanos += timed(loops, loop -> bursts.get(loop).ebb());
            return new Wave(nanos / 1e6, before, peak);
          });
    }
  }

  private static long timed(EventLoops loops, IntConsumer task) {
    long start = System.nanoTime();
    loops.onEach(task);
    return System.nanoTime() - start;
  }
}
