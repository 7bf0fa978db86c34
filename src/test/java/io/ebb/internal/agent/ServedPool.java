package io.ebb.internal.agent;

import io.ebb.Rig;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;

/** A program's subclass of the pooled allocator, which asks Ebb as the agent's rewriting does. */
final class ServedPool extends PooledByteBufAllocator {
  int requests;

  private final ByteBufAllocator direct;
  private final ByteBufAllocator heap;

  ServedPool(Rig rig) {
    super(true);
    direct = rig.accounts(true).open(this);
    heap = rig.accounts(false).open(this);
  }

  @Override
  protected ByteBuf newDirectBuffer(int initialCapacity, int maxCapacity) {
    requests++;
    return direct.directBuffer(initialCapacity, maxCapacity);
  }

  @Override
  protected ByteBuf newHeapBuffer(int initialCapacity, int maxCapacity) {
    requests++;
    return heap.heapBuffer(initialCapacity, maxCapacity);
  }
}
