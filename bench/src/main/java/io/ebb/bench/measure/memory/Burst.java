package io.ebb.bench.measure.memory;

import io.ebb.bench.support.harness.Filler;
import io.ebb.bench.support.sizes.SizePattern;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One event loop's share of a burst, with its sizes and survivors drawn beforehand. */
final class Burst {
  /** With tiny sizes, the buffer objects would otherwise fill the Java heap. */
  private static final int MAX_BUFFERS = 1_000_000;

  private final int[] sizes;
  private final BitSet survives = new BitSet();
  private final @Nullable ByteBuf[] buffers;

  Burst(SizePattern pattern, long bytes, double survivingShare, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    IntStream.Builder drawn = IntStream.builder();
    long total = 0;
    for (int i = 0; total < bytes && i < MAX_BUFFERS; i++) {
      int size = pattern.next(random);
      drawn.add(size);
      total += size;
      survives.set(i, random.nextDouble() < survivingShare);
    }
    sizes = drawn.build().toArray();
    buffers = new ByteBuf[sizes.length];
  }

  long bytes() {
    return IntStream.of(sizes).asLongStream().sum();
  }

  /** Allocates every buffer and writes it in full. */
  void fill(IntFunction<ByteBuf> allocate) {
    for (int i = 0; i < sizes.length; i++) {
      buffers[i] = Filler.write(allocate.apply(sizes[i]), sizes[i]);
    }
  }

  /** Releases and forgets all but the survivors. */
  void ebb() {
    for (int i = 0; i < buffers.length; i++) {
      ByteBuf buffer = buffers[i];
      if (buffer != null && !survives.get(i)) {
        buffer.release();
        buffers[i] = null;
      }
    }
  }

  List<ByteBuf> live() {
    List<ByteBuf> live = new ArrayList<>();
    for (ByteBuf buffer : buffers) {
      if (buffer != null) {
        live.add(buffer);
      }
    }
    return live;
  }
}
