package io.ebb.agent.programs;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.util.concurrent.DefaultEventExecutorGroup;
import io.netty.util.concurrent.EventExecutorGroup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Uses Netty's pooled allocator in a process that locks its memory, or whose madvise fails. */
public final class KernelProgram {
  private static final int MIB = 1 << 20;
  private static final PooledByteBufAllocator POOL = PooledByteBufAllocator.DEFAULT;

  private KernelProgram() {}

  public static void main(String[] args) throws Exception {
    POOL.directBuffer(1).release();
    switch (args[0]) {
      case "holes" -> lockAndReleaseEverySecond();
      case "future" -> lockAndGrow(OwnKernel.MCL_FUTURE);
      case "both" -> lockAndGrow(OwnKernel.MCL_CURRENT | OwnKernel.MCL_FUTURE);
      case "noAdvice" -> churnWithoutMadvise();
      case "burst" -> fillAndRelease();
      default -> throw new IllegalArgumentException(args[0]);
    }
  }

  private static void lockAndReleaseEverySecond() throws Exception {
    List<ByteBuf> buffers =
        Stream.generate(() -> POOL.directBuffer(4096).writeByte(1)).limit(80_000).toList();
    OwnKernel.refuseAdvice(24, 22); // MADV_DONTNEED_LOCKED is unknown, as before Linux 5.18.
    OwnKernel.lockAll(OwnKernel.MCL_CURRENT);
    long before = OwnKernel.mappings();
    for (int i = 0; i < buffers.size(); i += 2) {
      buffers.get(i).release();
    }
    awaitUsed(170 * MIB);
    System.out.println("new mappings: " + (OwnKernel.mappings() - before));
  }

  private static void lockAndGrow(int flags) throws Exception {
    ByteBuf early = POOL.directBuffer(100 * MIB);
    OwnKernel.lockAll(flags);
    early.release();
    awaitUsed(MIB);
    long before = OwnKernel.residentMib();
    ByteBuf growing = POOL.directBuffer();
    while (growing.writerIndex() < 200 * MIB) {
      growing.writeZero(MIB);
    }
    awaitUsed(205 * MIB);
    System.out.println("grown: " + (OwnKernel.residentMib() - before));
    growing.release();
    awaitUsed(MIB);
    System.out.println("left: " + (OwnKernel.residentMib() - before));
    System.out.println("resident in Ebb's mappings: " + residentWithoutHugePages());
  }

  /** Of all that are large, only Ebb's have opted out of huge pages. */
  private static long residentWithoutHugePages() throws IOException {
    long all = 0;
    long last = 0;
    for (String line : Files.readAllLines(Path.of("/proc/self/smaps"))) {
      last = line.startsWith("Rss:") ? Long.parseLong(line.replaceAll("\\D", "")) / 1024 : last;
      all += line.startsWith("VmFlags:") && line.contains(" nh") && last > 2 ? last : 0;
    }
    return all;
  }

  private static void churnWithoutMadvise() throws Exception {
    OwnKernel.refuseAdvice(4, 1); // MADV_DONTNEED isn't permitted.
    Random random = new Random(1);
    List<ByteBuf> survivors = new ArrayList<>();
    EventExecutorGroup loops = new DefaultEventExecutorGroup(16);
    try {
      for (int wave = 0; wave < 120; wave++) {
        loops.submit(() -> wave(random, survivors)).get();
      }
    } finally {
      loops.shutdownGracefully(0, 10, TimeUnit.SECONDS).sync();
    }
    System.out.println("never refused");
  }

  private static void wave(Random random, List<ByteBuf> survivors) {
    double smallest = 2048 * Math.pow(8192, random.nextDouble());
    List<ByteBuf> buffers = new ArrayList<>();
    for (long bytes = 0; bytes < 140 * MIB; ) {
      int size = (int) (smallest * Math.pow(4, random.nextDouble()));
      buffers.add(
          random.nextBoolean()
              ? POOL.directBuffer(size)
              : POOL.directBuffer(size / 2).capacity(size));
      bytes += size;
    }
    while (survivors.stream().mapToLong(ByteBuf::capacity).sum() > 16 * MIB) {
      survivors.remove(0).release();
    }
    buffers.removeIf(
        buffer -> (buffer.capacity() > MIB / 16 || random.nextInt(200) != 0) && buffer.release());
    survivors.addAll(buffers);
  }

  private static void fillAndRelease() throws Exception {
    long before = OwnKernel.residentMib();
    Stream.generate(() -> POOL.directBuffer(16 * MIB).writeZero(16 * MIB))
        .limit(24)
        .toList()
        .forEach(ByteBuf::release);
    long released = System.nanoTime();
    awaitUsed(5 * MIB);
    System.out.println("seconds: " + TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - released));
    System.out.println("left: " + (OwnKernel.residentMib() - before));
  }

  private static void awaitUsed(long most) throws InterruptedException {
    for (int round = 0; round < 600 && POOL.metric().usedDirectMemory() > most; round++) {
      Thread.sleep(50);
    }
  }
}
