package io.ebb.bench.measure.speed.workload;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;

/** Puts a message together by small copies from other people's memory, and cuts its head off. */
public final class Copies implements Workload {
  private static final int HEAD = 48;

  private final ByteBufAllocator allocator;
  private final ByteBuf constant =
      Unpooled.unreleasableBuffer(Unpooled.directBuffer(16).writeZero(16));
  private final ByteBuf wrapped = Unpooled.wrappedBuffer(new byte[64]);
  private final byte[] array = new byte[100];

  public Copies(ByteBufAllocator allocator) {
    this.allocator = allocator;
  }

  @Override
  public void run() {
    ByteBuf buffer =
        allocator
            .directBuffer(256)
            .writeBytes(constant, 0, constant.readableBytes())
            .writeBytes(wrapped, 0, wrapped.readableBytes())
            .writeBytes(array);
    ByteBuf head = buffer.readBytes(HEAD);
    Escape.consume(head);
    Escape.consume(buffer.discardReadBytes());
    Escape.consume(head.release());
    Escape.consume(buffer.release());
  }
}
