package io.ebb.agent.programs;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.util.function.Supplier;

/** Prints who makes the direct, heap and composite buffers of each kind of Netty allocator. */
public final class AllocatorsProgram {
  private static final int ALIGNMENT = 512;

  private AllocatorsProgram() {}

  public static void main(String[] args) {
    describe("default", ByteBufAllocator.DEFAULT);
    describe("pooled", PooledByteBufAllocator.DEFAULT);
    describe("constructed", new PooledByteBufAllocator(false));
    describe("subclass", new Subclass());
    describe("no direct arenas", pool(1, 0, 0));
    describe("no heap arenas", pool(0, 1, 0));
    describe("unpooled", UnpooledByteBufAllocator.DEFAULT);
    if (args.length > 0) {
      PooledByteBufAllocator aligning = pool(1, 1, ALIGNMENT);
      describe("aligning", aligning);
      boolean aligned = true;
      for (int size = 1; size < 5000; size += 37) {
        aligned &= aligning.directBuffer(size).memoryAddress() % ALIGNMENT == 0;
      }
      System.out.println("aligned: " + aligned);
    }
  }

  private static PooledByteBufAllocator pool(int heapArenas, int directArenas, int alignment) {
    return new PooledByteBufAllocator(
        true, heapArenas, directArenas, 8192, 9, 0, 0, true, alignment);
  }

  private static void describe(String name, ByteBufAllocator allocator) {
    System.out.printf(
        "%s: %s %s %s%n",
        name,
        maker(allocator, allocator::directBuffer),
        maker(allocator, allocator::heapBuffer),
        maker(allocator, allocator::compositeDirectBuffer));
  }

  @SuppressWarnings("ReferenceEquality")
  private static String maker(ByteBufAllocator allocator, Supplier<ByteBuf> request) {
    ByteBuf buffer = request.get();
    for (int i = 0; i < 100_000; i++) {
      buffer.writeInt(i);
    }
    ByteBuf copy = buffer.copy();
    if (buffer.alloc() != allocator || copy.getInt(4 * 99_999) != 99_999) {
      throw new AssertionError(buffer + " from " + allocator);
    }
    copy.release();
    buffer.release();
    return buffer.getClass().getName().startsWith("io.ebb.") ? "Ebb" : "Netty";
  }

  /** As Vert.x and Micronaut have: it steers requests, and leaves the making to its parent. */
  private static final class Subclass extends PooledByteBufAllocator {
    @Override
    protected ByteBuf newDirectBuffer(int initialCapacity, int maxCapacity) {
      return super.newDirectBuffer(Math.min(2 * initialCapacity, maxCapacity), maxCapacity);
    }
  }
}
