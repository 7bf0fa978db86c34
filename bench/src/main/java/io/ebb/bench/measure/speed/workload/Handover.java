package io.ebb.bench.measure.speed.workload;

import io.ebb.bench.support.harness.EventLoops;
import io.ebb.bench.support.sizes.SizePattern;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.Future;
import java.util.Queue;
import org.jctools.queues.atomic.SpscAtomicArrayQueue;

/** One event loop allocates, and another releases. */
public final class Handover implements Workload {
  private static final int SIZES = 1 << 16;
  private static final int SPINS = 256;

  private final ByteBufAllocator allocator;
  private final int[] sizes;
  private final Queue<ByteBuf> queue = new SpscAtomicArrayQueue<>(1024);
  private final EventLoop consumer = EventLoops.newLoop();
  private int cursor;

  @SuppressWarnings("NullAway.Init")
  private Future<?> consuming;

  public Handover(ByteBufAllocator allocator, SizePattern pattern, long seed) {
    this.allocator = allocator;
    sizes = pattern.draw(SIZES, seed);
  }

  @Override
  public void resume() {
    Queue<ByteBuf> source = queue;
    consuming = consumer.submit(() -> releaseAll(source));
  }

  @Override
  public void pause() {
    send(Unpooled.EMPTY_BUFFER);
    consuming.syncUninterruptibly();
  }

  @Override
  public void run() {
    send(allocator.directBuffer(sizes[cursor++ & (SIZES - 1)]).writeByte(1));
  }

  private void send(ByteBuf buffer) {
    for (int tries = 0; !queue.offer(buffer); tries++) {
      if (consuming.isDone()) {
        throw new IllegalStateException("the releasing loop stopped", consuming.cause());
      }
      backOff(tries);
    }
  }

  /** Static, so that it reads no cache line that the producer's cursor is on. */
  @SuppressWarnings("ReferenceEquality")
  private static void releaseAll(Queue<ByteBuf> source) {
    for (ByteBuf buffer = take(source); buffer != Unpooled.EMPTY_BUFFER; buffer = take(source)) {
      buffer.release();
    }
  }

  private static ByteBuf take(Queue<ByteBuf> source) {
    for (int tries = 0; ; tries++) {
      ByteBuf buffer = source.poll();
      if (buffer != null) {
        return buffer;
      }
      backOff(tries);
    }
  }

  /** With few cores, spinning for long would starve the other loop and the compiler. */
  @SuppressWarnings("ThreadPriorityCheck")
  private static void backOff(int tries) {
    if (tries < SPINS) {
      Thread.onSpinWait();
    } else {
      Thread.yield();
    }
  }
}
