package io.ebb.internal.diagnostics.process;

import io.ebb.internal.diagnostics.leak.LeakRecord;
import io.ebb.internal.diagnostics.leak.LeakRecord.Subject;
import io.ebb.internal.diagnostics.leak.LeakTracker;
import io.ebb.internal.diagnostics.leak.Leakable;
import io.ebb.internal.jvm.WeakList;
import io.ebb.internal.netty.NettyInternals;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.lang.ref.WeakReference;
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

  /** Those besides the usual one. */
  private final WeakList<UnpooledByteBufAllocator> allocators = new WeakList<>();

  /** At least so many of the unreleased bytes have been freed by the garbage collector. */
  private volatile long collectedBytes;

  private volatile WeakReference<@Nullable Object> lastAllocator = new WeakReference<>(null);
  private volatile @Nullable Boolean withoutCleaner;

  public UnpooledBuffers(LeakTracker tracker) {
    this.tracker = tracker;
    heldBytes(); // Linked now, since the limit asks under its locks.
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
      allocators.add(allocator);
      lastAllocator = new WeakReference<>(allocator);
    }
  }

  /** As Netty counts them: a buffer that was left to the garbage collector stays in the sum. */
  public long unreleasedBytes() {
    return Math.max(
        0,
        usual.metric().usedDirectMemory()
            + allocators.sum(other -> other.metric().usedDirectMemory()));
  }

  /** Without those that are known to have been collected. It needs no Java heap. */
  public long heldBytes() {
    return Math.max(0, unreleasedBytes() - collectedBytes);
  }

  /** Returns the collected bytes so far: whatever Netty counts beyond all that the JVM has. */
  public long recountCollected() {
    if (!areUnknownToTheJvm() && heldBytes() > 0) {
      long unreleased = unreleasedBytes();
      long inJvm = ProcessMemory.jvmDirectBytes();
      // Read on both sides, so that a release or an allocation in between passes for no collection.
      collectedBytes = Math.max(0, Math.min(unreleased, unreleasedBytes()) - inJvm);
    }
    return collectedBytes;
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
