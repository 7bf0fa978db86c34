package io.ebb.bench.support.harness;

import io.ebb.bench.support.sizes.SizePattern;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.SplittableRandom;

/** A fixed number of live buffers, replaced at random. One thread uses it. */
public final class Churn {
  /** Too long a script for a branch predictor to learn. */
  private static final int MIN_STEPS = 1 << 16;

  private static final int CACHE_LINE = 64;

  private final ByteBufAllocator allocator;
  private final boolean heap;
  private final ByteBuf[] live;

  /** Pairs of victim and size, side by side so that the script is one sequential read. */
  private final int[] script;

  private int cursor;

  /** Draws the script and allocates the live buffers. */
  public Churn(ByteBufAllocator allocator, boolean heap, SizePattern sizes, int count, long seed) {
    this.allocator = allocator;
    this.heap = heap;
    SplittableRandom random = new SplittableRandom(seed);
    // Eight steps a buffer leave very few that are never the victim.
    script = new int[2 * Math.max(MIN_STEPS, 8 * count)];
    for (int i = 0; i < script.length; i += 2) {
      script[i] = random.nextInt(count);
      script[i + 1] = sizes.next(random);
    }
    live = new ByteBuf[count];
    for (int i = 0; i < count; i++) {
      live[i] = allocate(sizes.next(random));
    }
  }

  /** Reads a byte from a buffer, releases it, allocates its replacement and writes a byte. */
  public byte step() {
    int at = cursor;
    cursor = at + 2 == script.length ? 0 : at + 2;
    int victim = script[at];
    ByteBuf old = live[victim];
    byte read = old.getByte(0);
    old.release();
    live[victim] = allocate(script[at + 1]);
    return read;
  }

  /** As {@link #step}, but reads each cache line of the old buffer and writes all of the new. */
  public long filledStep() {
    int at = cursor;
    cursor = at + 2 == script.length ? 0 : at + 2;
    int victim = script[at];
    ByteBuf old = live[victim];
    long sum = 0;
    for (int i = 0, end = old.writerIndex(); i < end; i += CACHE_LINE) {
      sum += old.getByte(i);
    }
    old.release();
    int size = script[at + 1];
    live[victim] = Filler.write(allocate(size), size - 1);
    return sum;
  }

  /** Releases every other buffer. {@link #refill} must come before the next step. */
  public void thinOut() {
    for (int i = 0; i < live.length; i += 2) {
      live[i].release();
    }
  }

  public void refill() {
    for (int i = 0; i < live.length; i += 2) {
      live[i] = allocate(script[i + 1]);
    }
  }

  private ByteBuf allocate(int size) {
    return (heap ? allocator.heapBuffer(size) : allocator.directBuffer(size)).writeByte(1);
  }
}
