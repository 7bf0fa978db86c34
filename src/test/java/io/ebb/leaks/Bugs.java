package io.ebb.leaks;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;

/** Planted bugs. Each method is the site that a report has to name. */
final class Bugs {
  final Queue<ByteBuf> queue = new ArrayDeque<>();

  private final ByteBufAllocator allocator;

  Bugs(ByteBufAllocator allocator) {
    this.allocator = allocator;
  }

  void forgottenRelease() {
    allocator.buffer(100).writeInt(1);
  }

  void exceptionPath() {
    try {
      ByteBuf buffer = allocator.buffer(100);
      buffer.readInt();
      buffer.release();
    } catch (IndexOutOfBoundsException e) {
      allocator.buffer(10).release();
    }
  }

  void extraRetain() {
    allocator.buffer(100).retain().release();
  }

  void leakedSlice() {
    ByteBuf buffer = allocator.buffer(100);
    buffer.retainedSlice(0, 10);
    buffer.release();
  }

  void componentLeftInAComposite() {
    CompositeByteBuf composite = allocator.compositeBuffer();
    composite.addComponent(true, allocator.buffer(100).writeInt(1));
  }

  void undrainedQueue() {
    queue.add(allocator.buffer(100));
  }

  ByteBuffer viewOfALeakedBuffer() {
    return allocator.buffer(100).writeInt(42).nioBuffer();
  }

  ByteBuffer staleView() {
    ByteBuf buffer = allocator.buffer(100).writeInt(42);
    ByteBuffer view = buffer.nioBuffer();
    buffer.release();
    return view;
  }

  void plant(String bug) {
    switch (bug) {
      case "forgottenRelease" -> forgottenRelease();
      case "exceptionPath" -> exceptionPath();
      case "extraRetain" -> extraRetain();
      case "leakedSlice" -> leakedSlice();
      case "componentLeftInAComposite" -> componentLeftInAComposite();
      case "undrainedQueue" -> undrainedQueue();
      default -> throw new IllegalArgumentException(bug);
    }
  }
}
