package io.ebb.bench.measure.latency;

import io.ebb.bench.support.sizes.SizePattern;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.HdrHistogram.Histogram;

/** Live buffers that follow a target up and down, with each call timed. One thread uses it. */
final class Tide {
  private static final int SCRIPT = 1 << 18;
  private static final int SMALLEST_PAGE = 4096;
  private static final long LONGEST_NANOS = 60_000_000_000L;

  final Histogram allocations = newHistogram();
  final Histogram releases = newHistogram();

  private final ByteBufAllocator allocator;
  private final int[] sizes;
  private final int[] victims =
      new SplittableRandom(2).ints(SCRIPT, 0, Integer.MAX_VALUE).toArray();
  private final List<ByteBuf> live = new ArrayList<>();
  private long liveBytes;
  private int cursor;

  Tide(ByteBufAllocator allocator, SizePattern pattern) {
    this.allocator = allocator;
    sizes = pattern.draw(SCRIPT, 1);
  }

  private static Histogram newHistogram() {
    return new Histogram(LONGEST_NANOS, 3);
  }

  /** Makes some calls, each towards the target. At the target, they alternate. */
  void follow(long targetBytes, int calls) {
    for (int i = 0; i < calls; i++) {
      cursor = (cursor + 1) & (SCRIPT - 1);
      if (liveBytes < targetBytes || live.isEmpty()) {
        allocate(sizes[cursor]);
      } else {
        release(victims[cursor] % live.size());
      }
    }
  }

  void releaseAll() {
    while (!live.isEmpty()) {
      release(live.size() - 1);
    }
  }

  private void allocate(int size) {
    long start = System.nanoTime();
    ByteBuf buffer = allocator.directBuffer(size);
    allocations.recordValue(System.nanoTime() - start);
    // Untimed, but the releaser must have real pages to give back.
    for (int i = 0; i < size; i += SMALLEST_PAGE) {
      buffer.setByte(i, 1);
    }
    live.add(buffer.setByte(size - 1, 1).writerIndex(size));
    liveBytes += size;
  }

  private void release(int victim) {
    ByteBuf buffer = live.set(victim, live.get(live.size() - 1));
    live.remove(live.size() - 1);
    liveBytes -= buffer.readableBytes();
    long start = System.nanoTime();
    buffer.release();
    releases.recordValue(System.nanoTime() - start);
  }
}
