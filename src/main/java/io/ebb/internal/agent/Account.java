package io.ebb.internal.agent;

import io.ebb.internal.memory.buffer.BufferSource;
import io.ebb.internal.memory.buffer.Replaced;
import io.ebb.internal.names.SharedNames;
import io.netty.buffer.AbstractByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import java.util.concurrent.atomic.AtomicLong;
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

  static final int NO_TALLY = -1;

  /** The live bytes of the buffers that it made before it had a tally. */
  final AtomicLong countedBytes = new AtomicLong();

  volatile int tally = NO_TALLY;

  private final Accounts accounts;
  private final ByteBufAllocator owner;

  /** A source has only final fields, so a race at worst counts a few more buffers the slow way. */
  private BufferSource source;

  /** A race only loses a step. */
  private int untilBusy = BUSY;

  Account(Accounts accounts, ByteBufAllocator owner) {
    this.accounts = accounts;
    this.owner = owner;
    source = newSource(countedBytes, 0);
  }

  private BufferSource newSource(@Nullable AtomicLong bytes, int sourcesTally) {
    Replaced replaced =
        owner instanceof PooledByteBufAllocator ? Replaced.POOLED : Replaced.ADAPTIVE;
    return accounts.assembly.newSource(
        null, bytes, new BufferSource.Issuer(any -> owner, replaced, sourcesTally));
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
    return source.newCompositeBuffer(true, maxNumComponents);
  }

  @Override
  public CompositeByteBuf compositeHeapBuffer(int maxNumComponents) {
    return source.newCompositeBuffer(false, maxNumComponents);
  }

  /** Of two threads that open an account for one owner at once, one drops its own. */
  boolean hasServed() {
    return untilBusy < BUSY;
  }

  private BufferSource source() {
    if (untilBusy > 0 && --untilBusy <= 0) {
      accounts.assignTally(this);
      source = tally == NO_TALLY ? source : newSource(null, tally);
    }
    return source;
  }

  /** Returns Ebb's part of the owner's figure, given the name of the method that reports it. */
  @Override
  public long applyAsLong(String figure) {
    return switch (figure) {
      case SharedNames.PINNED_DIRECT, SharedNames.PINNED_HEAP -> accounts.pinnedBy(this);
      case SharedNames.USED_DIRECT, SharedNames.USED_HEAP -> accounts.usedBy(this);
      default -> 0; // A newer agent asks for a figure that this Ebb has no part in.
    };
  }

  @Override
  public boolean isDirectBufferPooled() {
    return true;
  }
}
