package io.ebb;

import io.ebb.internal.diagnostics.leak.ScopeLedger;
import io.ebb.internal.jvm.Quoting;
import io.ebb.internal.memory.buffer.BufferSource;
import io.netty.buffer.ByteBufAllocator;

/**
 * An allocator with a lifetime: a connection, a request, a test. It shares its parent's memory, and
 * counts its own buffers exactly at any tracking level. It is safe for any number of threads.
 *
 * @see EbbAllocator#openScope(String)
 */
public final class BufferScope extends AbstractEbbAllocator implements AutoCloseable {
  private final EbbAllocator parent;
  private final ScopeLedger ledger;

  @SuppressWarnings("UnusedVariable") // Holding it keeps the allocator from counting as dropped.
  private final BufferSource parentSource;

  BufferScope(EbbAllocator parent, BufferSource parentSource, ScopeLedger ledger) {
    super(parent.assembly, ledger);
    this.parent = parent;
    this.parentSource = parentSource;
    this.ledger = ledger;
  }

  /** Returns the name that the scope was opened with. */
  public String name() {
    return ledger.name();
  }

  /** Returns how many of this scope's buffers have not been released. */
  public long liveBuffers() {
    return ledger.liveBuffers();
  }

  /** Returns the sum of the capacities of this scope's live buffers. */
  public long liveBytes() {
    return ledger.liveBytes();
  }

  /** Returns the buffers that are live now, so a late release clears the report. */
  public LeakReport leakReport() {
    return new LeakReport(assembly.diagnostics().leaks().report(ledger));
  }

  /**
   * Returns an allocator whose buffers count in this scope, but which keeps serving after the
   * close. Give this one to a channel: decoders and TLS allocate after the channel has closed.
   */
  public ByteBufAllocator lenient() {
    return lenientTwin(super.openSource());
  }

  /**
   * Ends the scope, and logs a report if buffers are still live.
   *
   * <p>Those buffers can still be used, grown and copied. A request for a new one throws {@link
   * IllegalStateException}. Closing again does nothing.
   */
  @Override
  public void close() {
    assembly.diagnostics().leaks().closeScope(ledger);
  }

  @Override
  BufferSource openSource() {
    if (!isOpen()) {
      throw closed();
    }
    return super.openSource();
  }

  @Override
  boolean isOpen() {
    return !ledger.isClosed() && parent.isOpen();
  }

  @Override
  public String toString() {
    return "BufferScope(" + Quoting.quote(name()) + ")";
  }
}
