package io.ebb.bench.demo.soak;

import io.ebb.bench.support.echo.Keeper;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.atomic.AtomicLong;

/** A bug planted in the server, to show that the soak notices it. */
enum Fault {
  NONE,
  /** One bit flips in one message of every hundred. */
  WRONG_BYTE,
  /** One message of every hundred is never released. */
  LEAK;

  Keeper plantIn(Keeper keeper) {
    if (this == NONE) {
      return keeper;
    }
    AtomicLong messages = new AtomicLong();
    return (allocator, payload) -> {
      ByteBuf message = keeper.keep(allocator, payload);
      return messages.incrementAndGet() % 100 == 0 ? spoil(message) : message;
    };
  }

  private ByteBuf spoil(ByteBuf message) {
    int last = message.writerIndex() - 1;
    return this == LEAK ? message.retain() : message.setByte(last, message.getByte(last) ^ 1);
  }
}
