package io.ebb;

import static io.ebb.internal.netty.NettyInternals.PREFERS_HEAP;

import io.ebb.internal.Assembly;
import io.ebb.internal.diagnostics.leak.ScopeLedger;
import io.ebb.internal.memory.buffer.BufferSource;
import io.ebb.internal.memory.buffer.BufferSource.Issuer;
import io.ebb.internal.memory.buffer.Replaced;
import io.ebb.internal.os.Os;
import io.netty.buffer.AbstractByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * The {@link ByteBufAllocator} methods that {@link EbbAllocator} and {@link BufferScope} have in
 * common. It is public because a compiler may infer it as their common type. Only Ebb extends it.
 */
public abstract class AbstractEbbAllocator extends AbstractByteBufAllocator {
  final Assembly assembly;

  private final @Nullable ScopeLedger ledger;

  /** Null once an allocator is closed, so that only its buffers and scopes keep its releaser. */
  @Nullable BufferSource source;

  /** Weak for the same reason. */
  private volatile WeakReference<@Nullable ByteBufAllocator> lenient = new WeakReference<>(null);

  AbstractEbbAllocator(Assembly assembly, @Nullable ScopeLedger ledger) {
    super(true);
    this.assembly = assembly;
    this.ledger = ledger;
    Issuer issuer = new Issuer(own -> isOpen() ? this : lenientTwin(own), Replaced.NONE, 0);
    source = assembly.newSource(ledger, null, issuer);
  }

  abstract boolean isOpen();

  /** Serves whatever live buffers need after the close. A race may make two, which is harmless. */
  final ByteBufAllocator lenientTwin(BufferSource own) {
    ByteBufAllocator twin = lenient.get();
    if (twin == null) {
      twin = new LenientAllocator(this, own, ledger);
      lenient = new WeakReference<>(twin);
    }
    return twin;
  }

  BufferSource openSource() {
    BufferSource open = source;
    if (open == null) {
      throw closed();
    }
    return open;
  }

  final IllegalStateException closed() {
    return new IllegalStateException(
        this
            + " is closed. Its live buffers still work, but new ones need an open allocator or scope.");
  }

  @Override
  protected final ByteBuf newDirectBuffer(int initialCapacity, int maxCapacity) {
    return openSource().newDirectBuffer(initialCapacity, maxCapacity);
  }

  @Override
  protected final ByteBuf newHeapBuffer(int initialCapacity, int maxCapacity) {
    return openSource().newHeapBuffer(initialCapacity, maxCapacity);
  }

  @Override
  public boolean isDirectBufferPooled() {
    return true;
  }

  @Override
  public int calculateNewCapacity(int minNewCapacity, int maxCapacity) {
    // Past 2,044 MiB, Netty's rule goes to the maximum, which may be more than a buffer can hold.
    int most = Math.max(minNewCapacity, Os.MAX_REGION_SIZE);
    return Math.min(super.calculateNewCapacity(minNewCapacity, maxCapacity), most);
  }

  // Netty's versions of the next five also go to the heap where it can't free direct memory.

  @Override
  public ByteBuf buffer() {
    return PREFERS_HEAP ? heapBuffer() : directBuffer();
  }

  @Override
  public ByteBuf buffer(int initialCapacity) {
    return PREFERS_HEAP ? heapBuffer(initialCapacity) : directBuffer(initialCapacity);
  }

  @Override
  public ByteBuf buffer(int initialCapacity, int maxCapacity) {
    return PREFERS_HEAP
        ? heapBuffer(initialCapacity, maxCapacity)
        : directBuffer(initialCapacity, maxCapacity);
  }

  @Override
  public CompositeByteBuf compositeBuffer() {
    return PREFERS_HEAP ? compositeHeapBuffer() : compositeDirectBuffer();
  }

  @Override
  public CompositeByteBuf compositeBuffer(int maxNumComponents) {
    return PREFERS_HEAP
        ? compositeHeapBuffer(maxNumComponents)
        : compositeDirectBuffer(maxNumComponents);
  }

  @Override
  public CompositeByteBuf compositeDirectBuffer(int maxNumComponents) {
    return openSource().newCompositeBuffer(true, maxNumComponents);
  }

  @Override
  public CompositeByteBuf compositeHeapBuffer(int maxNumComponents) {
    return openSource().newCompositeBuffer(false, maxNumComponents);
  }
}
