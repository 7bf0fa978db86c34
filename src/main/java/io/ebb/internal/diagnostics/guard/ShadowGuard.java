package io.ebb.internal.diagnostics.guard;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.memory.space.Limit;
import io.ebb.internal.os.AliasedMemory;
import io.ebb.internal.os.SharedCleaner;
import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Dhurjati and Adve's detection of dangling pointers, for NIO views and raw addresses.
 *
 * <pre>
 * shadow pages     [ a ] [dead] [ c ]    a mapping for each buffer, killed by its release
 *                      \        /
 * canonical page       [ a | c |   ]     packed, and reused at once
 * </pre>
 *
 * <p>Any thread may call any method. The guard's lock covers every structure, and the system calls
 * too, which the kernel would put in a queue anyway. Holding it also keeps the guard reachable, and
 * with that its descriptors open.
 */
public final class ShadowGuard {
  private static final InternalLogger logger = InternalLoggerFactory.getInstance(ShadowGuard.class);
  private static final byte[] NO_RECORD =
      "A released buffer. There was no memory or stack left to record more.".getBytes(UTF_8);

  private final Limit limit;
  private final AliasedMemory memory;
  private final MappingAllowance allowance;
  private final Journal journal;
  private final CanonicalPages canonical;
  private final ShadowSpace space;
  private final Quarantine quarantine;
  private final Cleaner.Cleanable resources;
  private final AtomicBoolean warnedOfMappings = new AtomicBoolean();
  private final AtomicBoolean warnedOfRefusal = new AtomicBoolean();

  private final ShortLock lock = new ShortLock();

  private final AtomicLong givenBackBytes = new AtomicLong();
  private int liveShadows;
  private volatile boolean closed;

  ShadowGuard(Limit limit, MappingAllowance allowance, String journalDirectory) {
    AliasedMemory memory = AliasedMemory.open();
    JournalFile journalFile = new JournalFile();
    this.resources =
        SharedCleaner.register(
            this,
            () -> {
              memory.close();
              allowance.putBackAll();
              journalFile.delete();
            });
    this.limit = limit;
    this.memory = memory;
    this.allowance = allowance;
    this.journal = journalFile.open(journalDirectory);
    this.canonical = new CanonicalPages(memory);
    this.space = new ShadowSpace(memory);
    this.quarantine = new Quarantine(journal);
    CallerText.warmUp();
  }

  /** Fails with an {@code UnsupportedOperationException} that says why, where the OS can't. */
  public static ShadowGuard open(Limit limit) {
    return new ShadowGuard(limit, MappingAllowance.fromKernel(), JournalFile.directory());
  }

  /**
   * Returns memory for a buffer, or null if it must go unguarded: near {@code vm.max_map_count},
   * when the limit or the OS refuses, or after {@link #close}.
   */
  public @Nullable Shadow allocate(int size, @Nullable String scopeName) {
    if (size < 0) {
      throw new IllegalArgumentException("size: " + size + " (expected: >= 0)");
    }
    long charged = canonical.mostHeldBy(size);
    // A shadow's whole pages must fit in one ByteBuffer.
    if (closed || charged > Integer.MAX_VALUE) {
      return null;
    }
    if (allowance.isExhausted()) {
      warnOfMappings();
      return null;
    }
    LateFaults.deliver();
    String allocation = CallerText.ofAllocation(size, scopeName);
    // Charge for the worst case first, so that no page is resident and uncounted.
    if (!limit.tryCharge(charged)) {
      return null;
    }
    long unused = charged;
    try {
      lock.lock();
      long heldBefore = canonical.heldBytes();
      try {
        return closed ? null : place(size, scopeName, allocation);
      } finally {
        unused -= canonical.heldBytes() - heldBefore;
        unlock();
      }
    } catch (OutOfMemoryError e) {
      warnOfRefusal(e);
      return null;
    } finally {
      limit.refund(unused);
    }
  }

  private @Nullable Shadow place(int size, @Nullable String scopeName, String allocation) {
    if (!allowance.tryTake()) {
      return null;
    }
    CanonicalPages.CanonicalArea bytes = null;
    ShadowSpace.ShadowArea pages = null;
    try {
      bytes = canonical.allocate(size);
      pages = space.allocate(bytes.pages());
      Shadow shadow = new Shadow(this, bytes, pages, size, scopeName, allocation);
      pages.alias(bytes.filePage());
      liveShadows++;
      return shadow;
    } catch (OutOfMemoryError e) {
      allowance.putBack();
      if (bytes != null) {
        canonical.free(bytes);
      }
      if (pages != null) {
        // An mmap that fails may already have removed what was there.
        pages.kill();
        pages.free();
      }
      throw e;
    }
  }

  void release(Shadow shadow) {
    byte[] record = NO_RECORD;
    try {
      logLateFault();
      record = (shadow.allocation + CallerText.ofRelease()).getBytes(UTF_8);
    } catch (OutOfMemoryError | StackOverflowError e) {
      // The release matters more than its record.
    } finally {
      retire(shadow, record);
    }
  }

  /** Thrown, the error would cut short the release of a buffer that has nothing to do with it. */
  private static void logLateFault() {
    try {
      LateFaults.deliver();
    } catch (InternalError fault) {
      logger.error("Shortly before this, the thread used a view of a released buffer.", fault);
    }
  }

  private void retire(Shadow shadow, byte[] record) {
    try {
      lock.lock();
      try {
        if (shadow.released) {
          return;
        }
        shadow.released = true;
        liveShadows--;
        allowance.putBack();
        // The record must be there before the first fault, and the shadow dead before the reuse.
        quarantine.add(shadow.pages, record);
        shadow.pages.kill();
        canonical.free(shadow.bytes);
      } finally {
        unlock();
      }
      if (closed) {
        windDown();
      }
    } catch (OutOfMemoryError e) {
      // At worst the canonical bytes stay taken until the guard is closed.
    }
  }

  /** Says who allocated and who released the buffer of a stale view that is in quarantine. */
  public Optional<String> describe(ByteBuffer staleView) {
    // An empty view may sit at its buffer's end, which can be the next shadow's start.
    return staleView.isDirect() && staleView.capacity() > 0
        ? describe(memory.addressOf(staleView))
        : Optional.empty();
  }

  /** The same for a raw address. */
  public Optional<String> describe(long address) {
    lock.lock();
    try {
      return journal.find(address);
    } finally {
      unlock();
    }
  }

  /** Gives back the canonical pages that hold no buffer, and returns their bytes. */
  public long giveBackFreePages() {
    long bytes = 0;
    long most = heldBytes(); // Busy threads keep freeing more.
    for (long some = 1; some > 0 && bytes < most; bytes += some) {
      some = giveBackOneStretch();
    }
    return bytes;
  }

  private long giveBackOneStretch() {
    lock.lock();
    try {
      long bytes = canonical.giveBackOneStretch();
      limit.refund(bytes);
      givenBackBytes.addAndGet(bytes);
      return bytes;
    } finally {
      unlock();
    }
  }

  public long givenBackBytes() {
    return givenBackBytes.get();
  }

  /** The canonical pages that can be resident. */
  public long heldBytes() {
    return canonical.heldBytes();
  }

  /** The address space of shadows: live, in quarantine or free. */
  public long mappedBytes() {
    return space.mappedBytes();
  }

  /** Live shadows stay usable. The descriptors and the journal go with the last of them. */
  public void close() {
    closed = true;
    windDown();
  }

  private void windDown() {
    giveBackFreePages();
    lock.lock();
    try {
      if (liveShadows == 0) {
        limit.refund(canonical.heldBytes());
        canonical.clear();
        quarantine.clear();
        space.clear();
        journal.clear();
        resources.clean();
      }
    } finally {
      unlock();
    }
  }

  @SuppressWarnings("ReachabilityFenceUsage") // Every caller is a finally block.
  private void unlock() {
    lock.unlock();
    Reference.reachabilityFence(this);
  }

  private void warnOfMappings() {
    if (!warnedOfMappings.getAndSet(true)) {
      logger.warn(
          "The guard serves unguarded buffers while {} guarded ones are live, to stay clear of"
              + " vm.max_map_count. Raise that limit to guard more.",
          allowance.maxShadows());
    }
  }

  private void warnOfRefusal(OutOfMemoryError refusal) {
    if (!warnedOfRefusal.getAndSet(true)) {
      logger.warn("The guard serves unguarded buffers when it must. {}", refusal.getMessage());
    }
  }
}
