package io.ebb.bench.demo.soak;

import io.ebb.bench.support.echo.Keeper;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.concurrent.ThreadLocalRandom;

/** The ways in which the soak's server keeps a message, each a different path in the allocator. */
enum Storage {
  DIRECT,
  HEAP,
  GROWN_DIRECT,
  GROWN_HEAP,
  SHRUNK,
  SLICE,
  COMPOSITE;

  private static final Storage[] ALL = values();

  /** Picks a way at random for each message. */
  static final Keeper ANY =
      (allocator, payload) ->
          ALL[ThreadLocalRandom.current().nextInt(ALL.length)].keep(allocator, payload);

  private ByteBuf keep(ByteBufAllocator allocator, ByteBuf payload) {
    int size = payload.readableBytes();
    return switch (this) {
      case DIRECT -> allocator.directBuffer(size).writeBytes(payload);
      case HEAP -> allocator.heapBuffer(size).writeBytes(payload);
      case GROWN_DIRECT -> appendInPieces(allocator.directBuffer(16), payload);
      case GROWN_HEAP -> appendInPieces(allocator.heapBuffer(16), payload);
      case SHRUNK -> allocator.directBuffer(2 * size).writeBytes(payload).capacity(size);
      case SLICE -> sliceUnlessWasteful(allocator, payload);
      case COMPOSITE ->
          allocator
              .compositeBuffer()
              .addComponent(true, allocator.heapBuffer(size / 3).writeBytes(payload, size / 3))
              .addComponent(true, Keeper.COPY.keep(allocator, payload));
    };
  }

  // A slice keeps its whole read buffer live, which may have grown to megabytes.
  private static ByteBuf sliceUnlessWasteful(ByteBufAllocator allocator, ByteBuf payload) {
    boolean wasteful = payload.unwrap().capacity() > 64L * payload.readableBytes();
    return wasteful ? Keeper.COPY.keep(allocator, payload) : payload.retainedSlice();
  }

  private static ByteBuf appendInPieces(ByteBuf target, ByteBuf payload) {
    int piece = 1 + payload.readableBytes() / 13;
    while (payload.isReadable()) {
      target.writeBytes(payload, Math.min(piece, payload.readableBytes()));
    }
    return target;
  }
}
