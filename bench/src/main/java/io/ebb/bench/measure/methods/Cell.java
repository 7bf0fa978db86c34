package io.ebb.bench.measure.methods;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;

/** One call on one kind of buffer. */
record Cell(Call call, Kind kind, boolean direct) {
  static final int SIZE = 2048;

  enum Kind {
    ROOT,
    SLICE,
    RETAINED_SLICE,
    DUPLICATE,
    COMPOSITE
  }

  /** A buffer of letters, which is freed by one release. */
  ByteBuf newBuffer(ByteBufAllocator allocator) {
    return switch (kind) {
      case ROOT -> letters(allocator, SIZE);
      case SLICE -> letters(allocator, SIZE + 16).slice(16, SIZE);
      case DUPLICATE -> letters(allocator, SIZE).duplicate();
      case RETAINED_SLICE -> {
        ByteBuf root = letters(allocator, SIZE + 16);
        ByteBuf slice = root.retainedSlice(16, SIZE);
        root.release();
        yield slice;
      }
      case COMPOSITE ->
          (direct ? allocator.compositeDirectBuffer() : allocator.compositeHeapBuffer())
              .addComponents(true, letters(allocator, SIZE / 2), letters(allocator, SIZE / 2));
    };
  }

  private ByteBuf letters(ByteBufAllocator allocator, int size) {
    ByteBuf buffer = direct ? allocator.directBuffer(size) : allocator.heapBuffer(size);
    while (buffer.isWritable()) {
      buffer.writeByte('a' + buffer.writerIndex() % 16);
    }
    return buffer;
  }
}
