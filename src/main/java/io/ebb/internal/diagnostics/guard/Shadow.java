package io.ebb.internal.diagnostics.guard;

import io.ebb.internal.memory.buffer.Loan;
import org.jspecify.annotations.Nullable;

/** The memory of one guarded buffer: its canonical bytes, seen through pages of its own. */
public final class Shadow extends Loan {
  final CanonicalPages.CanonicalArea bytes;
  final ShadowSpace.ShadowArea pages;

  /** The first half of the record that the release completes. */
  final String allocation;

  /** Under the guard's lock. */
  boolean released;

  private final ShadowGuard guard;
  private final @Nullable String scopeName;

  /** Before and after the buffer's own bytes, the pages show its neighbours'. */
  Shadow(
      ShadowGuard guard,
      CanonicalPages.CanonicalArea bytes,
      ShadowSpace.ShadowArea pages,
      int size,
      @Nullable String scopeName,
      String allocation) {
    super(pages.slice(), pages.address(), bytes.offsetInPage(), size);
    this.guard = guard;
    this.bytes = bytes;
    this.pages = pages;
    this.scopeName = scopeName;
    this.allocation = allocation;
  }

  @Override
  protected @Nullable Loan another(int size) {
    return guard.allocate(size, scopeName);
  }

  /** Kills the shadow and frees the canonical bytes. A repeat does nothing. */
  @Override
  public void release() {
    guard.release(this);
  }
}
