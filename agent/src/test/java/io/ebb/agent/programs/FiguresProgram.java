package io.ebb.agent.programs;

import io.ebb.EbbAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.util.internal.PlatformDependent;
import java.util.List;

/** An application with Ebb's jar of its own. Prints Netty's figures beside the shared Ebb's. */
public final class FiguresProgram {
  private static final int MIB = 1 << 20;

  private FiguresProgram() {}

  public static void main(String[] args) {
    PooledByteBufAllocator quiet = new PooledByteBufAllocator();
    PooledByteBufAllocator busy = new PooledByteBufAllocator();
    ByteBuf early = busy.directBuffer(MIB);
    ByteBuf grown = quiet.directBuffer(16).capacity(2 * MIB);
    for (int i = 0; i < 10_000; i++) {
      busy.directBuffer(64).release();
    }
    List<ByteBuf> live =
        List.of(
            early,
            grown,
            busy.directBuffer(3 * MIB),
            quiet.heapBuffer(MIB),
            ByteBufAllocator.DEFAULT.directBuffer(8 * MIB));

    EbbAllocator ebb = EbbAllocator.shared();
    List<ByteBufAllocatorMetricProvider> all =
        List.of(quiet, busy, (ByteBufAllocatorMetricProvider) ByteBufAllocator.DEFAULT);
    long direct = all.stream().mapToLong(one -> one.metric().usedDirectMemory()).sum();
    long heap = all.stream().mapToLong(one -> one.metric().usedHeapMemory()).sum();
    System.out.println("live in Ebb: " + ebb.metric().liveBytes());
    System.out.println(
        "quiet pins: " + quiet.pinnedDirectMemory() + " " + quiet.pinnedHeapMemory());
    System.out.println("busy pins: " + busy.pinnedDirectMemory() + " " + busy.pinnedHeapMemory());
    System.out.println("default uses: " + all.get(2).metric().usedDirectMemory());
    System.out.println("direct, less Ebb's: " + (direct - ebb.metric().usedDirectMemory()));
    System.out.println("heap, less Ebb's: " + (heap - ebb.metric().usedHeapMemory()));
    System.out.println("platform, in MiB: " + PlatformDependent.usedDirectMemory() / MIB);

    live.forEach(ByteBuf::release);
    ebb.trim();
    System.out.println("afterwards: " + busy.metric().usedDirectMemory());
  }
}
