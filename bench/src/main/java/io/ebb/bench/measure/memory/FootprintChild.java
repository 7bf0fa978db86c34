package io.ebb.bench.measure.memory;

import io.ebb.bench.support.harness.Allocators;
import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.harness.EventLoops;
import io.ebb.bench.support.harness.Filler;
import io.ebb.bench.support.harness.Resident;
import io.ebb.bench.support.sizes.SizePattern;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** One burst and the idle time after it, in a JVM of its own. */
final class FootprintChild {
  private static final int LOOPS = 2;
  private static final int IDLE_SAMPLES = 20;

  record FootprintSettings(
      String pattern, double survivingShare, boolean byOwner, long bytes, long idleMillis) {}

  /** Resident growth at some time after the release. */
  record FootprintSample(double seconds, long bytes) {}

  /** All in bytes. The peak and the growth are resident memory over the baseline. */
  record FootprintResult(
      long live,
      long peak,
      long surviving,
      long pinned,
      long growth,
      long held,
      List<FootprintSample> idle) {}

  private FootprintChild() {}

  public static void main(String[] args) throws InterruptedException {
    FootprintSettings settings = Child.settings(args, FootprintSettings.class);
    SizePattern pattern = Child.patterns().get(settings.pattern());
    List<Burst> bursts =
        IntStream.range(0, LOOPS)
            .mapToObj(
                i -> new Burst(pattern, settings.bytes() / LOOPS, settings.survivingShare(), i))
            .toList();
    ByteBufAllocator allocator = Child.newAllocator();
    // The loops stay open: their end would hand the allocator its caches back.
    EventLoops loops = new EventLoops(LOOPS);
    long baseline = Baseline.afterRehearsal(loops);

    loops.onEach(loop -> bursts.get(loop).fill(allocator::directBuffer));
    long peak = Resident.bytes() - baseline;
    if (settings.byOwner()) {
      loops.onEach(loop -> bursts.get(loop).ebb());
    } else {
      bursts.forEach(Burst::ebb);
    }
    List<FootprintSample> idle = idle(settings.idleMillis(), baseline);

    long held = Allocators.heldBytes(allocator);
    PinnedPages pinned = new PinnedPages(Resident.pageSize());
    long surviving = 0;
    for (ByteBuf survivor : bursts.stream().flatMap(burst -> burst.live().stream()).toList()) {
      Filler.check(survivor);
      pinned.add(survivor);
      surviving += survivor.readableBytes();
    }
    long live = bursts.stream().mapToLong(Burst::bytes).sum();
    long growth = idle.get(IDLE_SAMPLES).bytes();
    Child.reply(new FootprintResult(live, peak, surviving, pinned.bytes(), growth, held, idle));
    loops.close();
  }

  private static List<FootprintSample> idle(long millis, long baseline)
      throws InterruptedException {
    List<FootprintSample> samples = new ArrayList<>();
    long start = System.nanoTime();
    for (int i = 0; i <= IDLE_SAMPLES; i++) {
      long due = TimeUnit.MILLISECONDS.toNanos(millis) * i / IDLE_SAMPLES;
      TimeUnit.NANOSECONDS.sleep(start + due - System.nanoTime());
      samples.add(new FootprintSample(due / 1e9, Resident.bytes() - baseline));
    }
    return samples;
  }
}
