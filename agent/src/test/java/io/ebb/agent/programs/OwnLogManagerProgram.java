package io.ebb.agent.programs;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Installs a log manager in {@code main}, and a handler that itself takes Netty's buffers. */
public final class OwnLogManagerProgram {
  private OwnLogManagerProgram() {}

  public static void main(String[] args) {
    System.setProperty("java.util.logging.manager", Manager.class.getName());
    System.out.println("manager: " + LogManager.getLogManager().getClass().getSimpleName());
    ByteBufAllocator allocator = ByteBufAllocator.DEFAULT;
    Logger.getLogger("").addHandler(new Shipper(allocator));
    ByteBuf buffer = allocator.directBuffer(8);
    System.out.println("on Ebb: " + buffer.getClass().getName().startsWith("io.ebb."));
    buffer.release();
  }

  public static final class Manager extends LogManager {}

  private static final class Shipper extends Handler {
    private final ByteBufAllocator allocator;

    Shipper(ByteBufAllocator allocator) {
      this.allocator = allocator;
    }

    @Override
    public void publish(LogRecord record) {
      if (record.getLevel().equals(Level.WARNING)) {
        System.out.println("shipped: " + allocator.directBuffer(8).writeLong(1).release());
      }
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
  }
}
