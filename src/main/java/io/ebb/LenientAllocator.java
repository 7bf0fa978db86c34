package io.ebb;

import io.ebb.internal.diagnostics.leak.ScopeLedger;
import io.ebb.internal.memory.buffer.BufferSource;
import org.jspecify.annotations.Nullable;

/** Allocates and counts as an allocator or scope does, whether or not that is closed. */
final class LenientAllocator extends AbstractEbbAllocator {
  private final AbstractEbbAllocator strict;

  @SuppressWarnings("UnusedVariable") // Holding it keeps the allocator from counting as dropped.
  private final BufferSource strictSource;

  LenientAllocator(
      AbstractEbbAllocator strict, BufferSource strictSource, @Nullable ScopeLedger ledger) {
    super(strict.assembly, ledger);
    this.strict = strict;
    this.strictSource = strictSource;
  }

  @Override
  boolean isOpen() {
    return true;
  }

  @Override
  public String toString() {
    return "lenient " + strict;
  }
}
