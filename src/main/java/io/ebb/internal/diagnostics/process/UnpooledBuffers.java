package io.ebb.internal.diagnostics.process;

import io.ebb.internal.diagnostics.leak.LeakRecord;
import io.ebb.internal.diagnostics.leak.LeakRecord.Subject;
import io.ebb.internal.diagnostics.leak.LeakTracker;
import io.ebb.internal.diagnostics.leak.Leakable;
import io.ebb.internal.netty.NettyInternals;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.lang.ref.WeakReference;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Counts and samples the direct buffers of Netty's unpooled allocators, whose memory stays Netty's.
 * The agent has each new one passed to {@link #apply}, on any thread.
 */
public final class UnpooledBuffers implements Function<Object, @Nullable Runnable> {
  /** Without {@code Unsafe}, Netty then takes its memory from the foreign memory API. */
  private static final int FIRST_JAVA_WITHOUT_BYTE_BUFFERS = 24;

  private final LeakTracker tracker;

  /** Taken now: its class can't be initialized once a job runner has closed Netty's loader. */
  private final UnpooledByteBufAllocator usual = UnpooledByteBufAllocator.DEFAULT;

  /** Those besides the usual one. Guarded by itself. */
  private final Set<UnpooledByteBufAllocator> allocators =
      Collections.newSetFromMap(new WeakHashMap<>());

  private volatile WeakReference<@Nullable Object> lastAllocator = new WeakReference<>(null);
  private volatile @Nullable Boolean withoutCleaner;

  public UnpooledBuffers(LeakTracker tracker) {
    this.tracker = tracker;
  }

  /** Returns what to run at the buffer's release, if it is tracked. */
  @Override
  public @Nullable Runnable apply(Object made) {
    ByteBuf buffer = (ByteBuf) made;
    noteAllocatorOf(buffer);
    double weight = tracker.draw(buffer.capacity());
    if (weight == 0) {
      return null;
    }
    Memory memory = new Memory(buffer);
    memory.record =
        tracker.track(buffer, new Subject(memory, Leakable.Kind.UNPOOLED, false, null), weight);
    return memory;
  }

  @SuppressWarnings("ReferenceEquality")
  private void noteAllocatorOf(ByteBuf buffer) {
    if (withoutCleaner == null) {
      withoutCleaner = buffer.getClass().getName().contains("NoCleaner");
    }
    if (buffer.alloc() instanceof UnpooledByteBufAllocator allocator
        && allocator != usual
        && !lastAllocator.refersTo(allocator)) {
      synchronized (allocators) {
        allocators.add(allocator);
      }
      lastAllocator = new WeakReference<>(allocator);
    }
  }

  /** As Netty counts them: a buffer that was left to the garbage collector stays in the sum. */
  public long unreleasedBytes() {
    long bytes = usual.metric().usedDirectMemory();
    synchronized (allocators) {
      for (UnpooledByteBufAllocator allocator : allocators) {
        bytes += allocator.metric().usedDirectMemory();
      }
    }
    return Math.max(0, bytes);
  }

  /** Whether the JVM's own count of direct buffers lacks these. */
  public boolean areUnknownToTheJvm() {
    return Boolean.TRUE.equals(withoutCleaner)
        || (!NettyInternals.HAS_UNSAFE
            && Runtime.version().feature() >= FIRST_JAVA_WITHOUT_BYTE_BUFFERS);
  }

  private final class Memory implements Leakable, Runnable {
    private final WeakReference<ByteBuf> buffer;
    private @Nullable LeakRecord record;

    Memory(ByteBuf buffer) {
      this.buffer = new WeakReference<>(buffer);
    }

    @Override
    public int bytes() {
      ByteBuf live = buffer.get();
      return live == null ? 0 : live.capacity();
    }

    /** The memory isn't Ebb's to free, and no report counts it as lost. */
    @Override
    public boolean reclaim() {
      return true;
    }

    @Override
    public void run() {
      if (record != null) {
        tracker.untrack(record);
      }
    }
  }
}
