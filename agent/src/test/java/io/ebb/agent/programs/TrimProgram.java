package io.ebb.agent.programs;

import io.ebb.EbbAllocator;
import io.netty.buffer.ByteBuf;

/** Gives back pages beside a live buffer, which the fallback can't do. It needs no agent. */
public final class TrimProgram {
  private TrimProgram() {}

  public static void main(String[] args) {
    try (EbbAllocator allocator = new EbbAllocator()) {
      ByteBuf kept = allocator.directBuffer(1 << 20).writeZero(1 << 20);
      allocator.directBuffer(1 << 20).writeZero(1 << 20).release();
      System.out.println("pages go back: " + (allocator.trim() >= 1 << 20));
      kept.release();
    }
  }
}
