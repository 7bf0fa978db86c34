package io.ebb.internal.agent;

import io.ebb.internal.Assembly;
import io.ebb.internal.jvm.StripedCounters;
import io.ebb.internal.memory.buffer.BufferSource;
import io.ebb.internal.memory.buffer.Replaced;
import io.netty.buffer.AbstractByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Makes Ebb's buffers for one of Netty's allocators. They answer {@code alloc()} with that owner,
 * because frameworks decide by it whether to release them.
 *
 * <p>Only the rewritten owner calls this, from any thread, through types that it can see.
 */
final class Account extends AbstractByteBufAllocator implements ToLongFunction<String> {
  /** More allocations than a program makes in passing, as when it reads its certificates. */
  private static final int BUSY = 4096;

  private final AccountShares shares;
  private final StripedCounters liveBytes = new StripedCounters();
  private final BufferSource counting;
  private final BufferSource plain;

  /** Set once this account has been let off counting. */
  private volatile @Nullable BufferSource excused;

  /** A race only loses a step. */
  private int untilBusy = BUSY;

  Account(Assembly assembly, AccountShares shares, ByteBufAllocator owner) {
    this.shares = shares;

    Replaced replaced =
        owner instanceof PooledByteBufAllocator ? Replaced.POOLED : Replaced.ADAPTIVE;
    counting =
        assembly.newSource(null, liveBytes, new BufferSource.Issuer(any -> owner, replaced, 0));
    plain = assembly.newSource(null, null, new BufferSource.Issuer(any -> owner, replaced, 0));
  }

  @Override
  protected ByteBuf newDirectBuffer(int initialCapacity, int maxCapacity) {
    return source().newDirectBuffer(initialCapacity, maxCapacity);
  }

  @Override
  protected ByteBuf newHeapBuffer(int initialCapacity, int maxCapacity) {
    return source().newHeapBuffer(initialCapacity, maxCapacity);
  }

  @Override
  public CompositeByteBuf compositeDirectBuffer(int maxNumComponents) {
    return plain.newCompositeBuffer(true, maxNumComponents);
  }

  @Override
  public CompositeByteBuf compositeHeapBuffer(int maxNumComponents) {
    return plain.newCompositeBuffer(false, maxNumComponents);
  }

  private BufferSource source() {
    BufferSource source = excused;
    return source != null ? source : countingSource();
  }

  private BufferSource countingSource() {
    if (untilBusy > 0 && --untilBusy <= 0 && shares.excuse(this)) {
      excused = plain;
    }
    return counting;
  }

  /** The live bytes that this account has counted. */
  long countedBytes() {
    return Math.max(0, liveBytes.sum(0));
  }

  /** Returns Ebb's part of the owner's figure, given the name of the method that reports it. */
  @Override
  public long applyAsLong(String figure) {
    return switch (figure) {
      case SharedNames.PINNED_DIRECT, SharedNames.PINNED_HEAP -> shares.pinnedBy(this);
      case SharedNames.USED_DIRECT, SharedNames.USED_HEAP -> shares.usedBy(this);
      default -> 0; // A newer agent asks for a figure that this Ebb has no part in.
    };
  }

  @Override
  public boolean isDirectBufferPooled() {
    return true;
  }
}
