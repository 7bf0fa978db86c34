package io.ebb;

import io.ebb.internal.leak.ScopeLedger;
import org.jspecify.annotations.Nullable;

/** Allocates and counts as an allocator or scope does, whether or not that is closed. */
final class LenientAllocator extends AbstractEbbAllocator {
  /** Holding it also keeps the allocator from counting as dropped. */
  private final AbstractEbbAllocator strict;

  LenientAllocator(AbstractEbbAllocator strict, @Nullable ScopeLedger ledger) {
    super(strict.assembly, ledger);
    this.strict = strict;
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
