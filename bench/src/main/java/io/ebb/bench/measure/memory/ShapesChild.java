package io.ebb.bench.measure.memory;

import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.harness.EventLoops;
import io.ebb.bench.support.harness.Filler;
import io.ebb.bench.support.harness.Resident;
import io.ebb.bench.support.sizes.SizePattern;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** The JVM of one allocator under one {@link Shape}. Each line on its input asks for one wave. */
final class ShapesChild {
  record ShapeSettings(Shape shape, long bytes) {}

  /**
   * One wave.
   *
   * @param millis to allocate, write and release it, without the time for which it is held
   * @param mostResident the kernel's high-water mark so far, above the start
   * @param mostSettled the most so far that was resident a second after a crest, above the start
   * @param sleeps how often the loops waited while they allocated
   */
  record ShapedWave(
      double millis, long liveBytes, long mostResident, long mostSettled, long sleeps) {}

  static final long HOLD_MILLIS = 500;

  private static final int LOOPS = Shape.LOOPS;
  private static final int ONE_SURVIVOR_IN = 200;
  private static final int WAVES_SURVIVED = 12;
  private static final int LARGEST_SURVIVOR = 1 << 20;
  private static final int UPLOADS = 4;
  private static final int UPLOAD_STEP = 64 << 10;

  private final Shape shape;
  private final long bytes;
  private final EventLoops loops;
  private final long baseline;
  private final ByteBufAllocator allocator;
  private final SplittableRandom random = new SplittableRandom(1);
  private final Deque<List<ByteBuf>> survivors = new ArrayDeque<>();
  private final AtomicLong mostSettled = new AtomicLong();
  private final AtomicLong sleeps = new AtomicLong();
  private int number;

  private ShapesChild(ShapeSettings settings, EventLoops loops) throws InterruptedException {
    this.shape = settings.shape();
    this.bytes = settings.bytes();
    this.loops = loops;
    this.allocator = Child.newAllocator();
    loops.onEach(loop -> sleepsOfThisThread()); // Its classes belong to the baseline.
    this.baseline = Baseline.afterRehearsal(loops);
    Resident.resetPeak();
  }

  /** Replies once it is ready, and then with each {@link ShapedWave}. */
  public static void main(String[] args) throws InterruptedException, IOException {
    try (EventLoops loops = new EventLoops(LOOPS)) {
      ShapesChild child = new ShapesChild(Child.settings(args, ShapeSettings.class), loops);
      Child.reply(true);
      Child.answer(request -> child.wave());
    }
  }

  private ShapedWave wave() {
    List<List<Integer>> sizes = drawSizes();
    List<List<ByteBuf>> buffers = perLoop();
    long start = System.nanoTime();
    loops.onEach(
        loop -> {
          long before = sleepsOfThisThread();
          fill(loop, sizes.get(loop), buffers.get(loop));
          sleeps.addAndGet(sleepsOfThisThread() - before);
        });
    long nanos = System.nanoTime() - start;
    CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS, Runnable::run)
        .execute(() -> mostSettled.accumulateAndGet(Resident.bytes() - baseline, Math::max));
    long live =
        Stream.concat(buffers.stream(), survivors.stream())
            .flatMap(List::stream)
            .mapToLong(ByteBuf::readableBytes)
            .sum();
    pickSurvivors(buffers);
    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(HOLD_MILLIS));
    start = System.nanoTime();
    loops.onEach(loop -> buffers.get(loop).forEach(ByteBuf::release));
    nanos += System.nanoTime() - start;
    if (survivors.size() > WAVES_SURVIVED) {
      for (ByteBuf survivor : survivors.removeFirst()) {
        Filler.check(survivor);
        survivor.release();
      }
    }
    number++;
    long mostResident = Resident.peakBytes(ProcessHandle.current().pid()) - baseline;
    return new ShapedWave(nanos / 1e6, live, mostResident, mostSettled.get(), sleeps.getAndSet(0));
  }

  @SuppressWarnings("deprecation") // threadId() came with Java 19.
  private static long sleepsOfThisThread() {
    long id = Thread.currentThread().getId();
    return ManagementFactory.getThreadMXBean().getThreadInfo(id).getWaitedCount();
  }

  private static <T> List<List<T>> perLoop() {
    return Stream.<List<T>>generate(ArrayList::new).limit(LOOPS).toList();
  }

  private List<List<Integer>> drawSizes() {
    List<List<Integer>> sizes = perLoop();
    if (shape != Shape.UPLOADS) {
      SizePattern pattern =
          Child.patterns().get(shape.patterns.get(number % shape.patterns.size()));
      long total = 0;
      for (int drawn = 0; total < bytes; drawn++) {
        int size = pattern.next(random);
        sizes.get((number * shape.loopsAtOnce + drawn % shape.loopsAtOnce) % LOOPS).add(size);
        total += size;
      }
    }
    return sizes;
  }

  private void fill(int loop, List<Integer> sizes, List<ByteBuf> buffers) {
    for (int size : sizes) {
      buffers.add(Filler.write(allocator.directBuffer(size), size));
    }
    if (shape == Shape.UPLOADS && loop == 0) {
      Stream.generate(allocator::directBuffer).limit(UPLOADS).forEach(buffers::add);
      // A little less than the wave, so that each ends between two of Netty's steps of growth.
      for (long written = 0; written < bytes * 15 / 16; written += UPLOADS * UPLOAD_STEP) {
        buffers.forEach(upload -> Filler.write(upload, UPLOAD_STEP));
      }
    }
  }

  private void pickSurvivors(List<List<ByteBuf>> buffers) {
    List<ByteBuf> picked = new ArrayList<>();
    for (List<ByteBuf> ofLoop : buffers) {
      for (ByteBuf buffer : ofLoop) {
        if (shape.hasSurvivors
            && buffer.capacity() < LARGEST_SURVIVOR
            && random.nextInt(ONE_SURVIVOR_IN) == 0) {
          picked.add(buffer.retain());
        }
      }
    }
    survivors.addLast(picked);
  }
}
