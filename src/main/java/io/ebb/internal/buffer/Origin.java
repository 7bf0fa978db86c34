package io.ebb.internal.buffer;

import io.ebb.internal.pool.Pool;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.function.Supplier;

/**
 * All that a buffer knows of the allocator or scope that made it. It is a class, so that a plain
 * release reads its fields and calls nothing but the pool.
 */
abstract class Origin {
  final Pool directPool;
  final Pool heapPool;
  final Replaced replaced;

  private final boolean plain;
  private final Supplier<ByteBufAllocator> allocator;

  Origin(
      Pool directPool,
      Pool heapPool,
      Replaced replaced,
      boolean plain,
      Supplier<ByteBufAllocator> allocator) {
    this.directPool = directPool;
    this.heapPool = heapPool;
    this.replaced = replaced;
    this.plain = plain;
    this.allocator = allocator;
  }

  /** Whether an untracked buffer needs nothing but its memory. */
  final boolean isPlain() {
    return plain;
  }

  final ByteBufAllocator allocator() {
    return allocator.get();
  }

  abstract ByteBuf newDirectBuffer(int capacity, int maxCapacity);

  abstract ByteBuf newHeapBuffer(int capacity, int maxCapacity);

  /** Gives a buffer memory for its new capacity, which the caller then sets. */
  abstract void resize(EbbBuffer buffer, int newSize);

  /** The release of a buffer that is more than plain. It needs no Java heap. */
  abstract void release(EbbBuffer buffer);
}
