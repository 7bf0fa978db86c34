package io.ebb.internal.memory.buffer;

import io.ebb.internal.jvm.Threads;
import io.ebb.internal.memory.buffer.Watcher.Watch;
import io.ebb.internal.memory.cache.Counts;
import io.ebb.internal.memory.cache.ThreadCache;
import io.ebb.internal.memory.heap.HeapSlot;
import io.ebb.internal.memory.pool.Pool;
import io.ebb.internal.memory.small.SizeClasses;
import io.ebb.internal.memory.space.AddressSpace;
import io.ebb.internal.memory.space.Handle;
import io.ebb.internal.netty.Alignment;
import io.ebb.internal.os.Region;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes the buffers of one allocator or scope, and takes their later calls that are off the short
 * path: to the {@link Placer} for the memory, and to the {@link Watcher} for all else.
 *
 * <p>Any thread may call this. A call that fails leaves the buffer and the counts as they were. It
 * never refuses for being closed; the allocator in front of it does that.
 */
public final class BufferSource {
  /** With Netty's alignment set, a slot has to be larger than its buffer. */
  private static final int LARGEST_ON_SHORT_PATH = Alignment.IS_SET ? -1 : SizeClasses.MAX_SIZE;

  private static final int MOST_LANES = 1 << 14;

  /**
   * HotSpot inlines no method whose signature names a class that has yet to be loaded, and nothing
   * else may load these.
   */
  @SuppressWarnings("UnusedVariable")
  private static final List<Class<?>> IN_SIGNATURES =
      List.of(Watch.class, Remains.class, Loan.class, HeapSlot.class);

  /**
   * Whose buffers a source makes.
   *
   * @param allocator what they answer to {@code alloc()}
   * @param tally which tally of each kind counts them; 0 is anyone's
   */
  public record Issuer(
      Function<BufferSource, ByteBufAllocator> allocator, Replaced replaced, int tally) {}

  final Watcher watcher;
  final Placer placer;
  final Replaced replaced;
  final int directTally;
  final int heapTally;

  private final Function<BufferSource, ByteBufAllocator> allocator;
  private final Pool pool;

  private final AddressSpace space;
  private final LongSupplier allowances;

  // Whether a release has nothing to do but to free the slot.
  private final boolean plainDirect;
  private final boolean plainHeap;

  /** No thread's. It is the lane of a buffer whose release has more to do than to free a slot. */
  final Lane longWay;

  /** No thread's either, for the other buffers that come from a stripe. */
  private final Lane noLoop;

  /** By thread id. A race only costs a thread its entry, and its next slow call makes another. */
  private @Nullable Lane[] lanes = new Lane[1];

  public BufferSource(Pool pool, @Nullable Wiper wiper, Watcher watcher, Issuer issuer) {
    this.pool = pool;
    this.watcher = watcher;
    allowances = watcher::newAllowance;
    allocator = issuer.allocator;
    replaced = issuer.replaced;
    directTally = Counts.DIRECT + issuer.tally;
    heapTally = Counts.HEAP + issuer.tally;

    space = pool.space();
    placer = new Placer(pool, wiper, directTally, heapTally);
    plainHeap = wiper == null;
    plainDirect = wiper == null && space.isPaged();
    longWay = new Lane(this, pool.caches().anyCache());
    noLoop = new Lane(this, pool.caches().anyCache());
  }

  ByteBufAllocator allocator() {
    return allocator.apply(this);
  }

  private Lane ownLane() {
    @Nullable Lane[] all = lanes;
    Lane lane = all[Threads.id(Thread.currentThread()) & (all.length - 1)];
    return lane != null && lane.isOwn() ? lane : noLoop;
  }

  /** Gives the calling thread a lane, if it runs an event loop and has none. */
  private Lane openLane() {
    ThreadCache own = pool.caches().ownCache();
    if (own != null) {
      int id = Threads.id(Thread.currentThread());
      @Nullable Lane[] all = lanes;
      Lane other = all[id & (all.length - 1)];
      if (other != null && other.isInUse()) {
        if (all.length == MOST_LANES) {
          return noLoop;
        }
        all = new Lane[2 * all.length];
      }
      Lane lane = new Lane(this, own);
      own.open(lane);
      all[id & (all.length - 1)] = lane;
      lanes = all;
    }
    return ownLane();
  }

  public ByteBuf newDirectBuffer(int capacity, int maxCapacity) {
    int cost = watcher.costOf(capacity);
    Lane lane = ownLane();
    long slot = Handle.NOT_CACHED;
    if (capacity <= LARGEST_ON_SHORT_PATH) {
      slot =
          lane != noLoop
              ? lane.takeSlot(capacity, cost, directTally)
              : pool.caches().tryTakeSlotOfStripe(capacity, cost, directTally);
    }
    if (slot == Handle.NOT_CACHED) {
      return newBuffer(true, capacity, maxCapacity, cost);
    }
    try {
      Region region = space.mappingOf(slot).region();
      return new EbbDirectByteBuf(
          plainDirect ? lane : longWay, region, slot, capacity, maxCapacity);
    } catch (OutOfMemoryError e) {
      pool.free(slot, directTally, capacity);
      throw e;
    }
  }

  public ByteBuf newHeapBuffer(int capacity, int maxCapacity) {
    int cost = watcher.costOf(capacity);
    Lane lane = ownLane();
    HeapSlot slot = null;
    if (capacity <= SizeClasses.MAX_SIZE) {
      slot =
          lane != noLoop
              ? lane.takeArray(capacity, cost, heapTally)
              : pool.caches().tryTakeArrayOfStripe(capacity, cost, heapTally);
    }
    if (slot == null) {
      return newBuffer(false, capacity, maxCapacity, cost);
    }
    try {
      return new EbbHeapByteBuf(plainHeap ? lane : longWay, slot, capacity, maxCapacity);
    } catch (OutOfMemoryError e) {
      pool.freeArray(slot, heapTally, capacity);
      throw e;
    }
  }

  public CompositeByteBuf newCompositeBuffer(boolean direct, int maxComponents) {
    return (CompositeByteBuf)
        watcher.handOut(new EbbCompositeByteBuf(this, direct, maxComponents), null);
  }

  /** The object comes before its memory, so that a full Java heap loses none. */
  private ByteBuf newBuffer(boolean direct, int capacity, int maxCapacity, int cost) {
    EbbBuffer buffer =
        direct
            ? new EbbDirectByteBuf(longWay, Region.NOWHERE, 0, capacity, maxCapacity)
            : new EbbHeapByteBuf(longWay, Region.NOWHERE, capacity, maxCapacity);
    Lane lane = ownLane();
    if (lane == noLoop) {
      pool.caches().enrol();
      lane = cost == Watcher.ALWAYS ? noLoop : openLane();
    }
    boolean paid = lane != noLoop && lane.pays(cost);
    boolean watched =
        cost == Watcher.ALWAYS || (!paid && pool.caches().overspends(cost, allowances));
    boolean mayBeLent = direct && cost == Watcher.ALWAYS;
    placer.place(buffer, mayBeLent ? watcher.lend(Alignment.padded(capacity)) : null);
    if (watched) {
      showToWatcher(buffer, cost);
    } else if (capacity <= SizeClasses.MAX_SIZE && (direct ? plainDirect : plainHeap)) {
      buffer.lane = lane;
    }
    pool.releaser().keepRunning();
    return watched ? watcher.handOut(buffer, buffer.watch) : buffer;
  }

  private void showToWatcher(EbbBuffer buffer, int cost) {
    boolean shown = false;
    try {
      buffer.watch = watcher.made(buffer, cost);
      shown = true;
    } finally {
      if (!shown) {
        placer.free(buffer.region, buffer.handle, buffer.capacity());
      }
    }
  }

  /** The release of a buffer that no cache took at once. It needs no Java heap. */
  void release(EbbBuffer buffer) {
    if (buffer.lane != longWay
        && buffer.isDirect()
        && pool.caches().tryPutSlot(buffer.handle, buffer.capacity(), directTally)) {
      return;
    }
    placer.free(buffer.region, buffer.handle, buffer.capacity());
    // Only the collector frees some memory, and programs do keep released buffers.
    buffer.forgetMemory();
    watcher.released(buffer, buffer.watch);
  }
}
