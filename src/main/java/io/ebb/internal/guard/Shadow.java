package io.ebb.internal.guard;

import io.ebb.internal.os.Region;
import java.util.function.Consumer;

/** The memory of one guarded buffer: its canonical bytes, seen through pages of its own. */
public final class Shadow {
  final CanonicalPages.CanonicalArea bytes;
  final ShadowSpace.ShadowArea pages;

  /** The first half of the record that the release completes. */
  final String allocation;

  /** Under the guard's lock. */
  boolean released;

  private final Consumer<Shadow> releaser;
  private final Region region;

  Shadow(
      Consumer<Shadow> releaser,
      CanonicalPages.CanonicalArea bytes,
      ShadowSpace.ShadowArea pages,
      String allocation) {
    this.releaser = releaser;
    this.bytes = bytes;
    this.pages = pages;
    this.allocation = allocation;
    this.region = pages.slice();
  }

  /** The shadow pages. Before and after the buffer's own bytes, they show its neighbours'. */
  public Region region() {
    return region;
  }

  /** Where the buffer's first byte is in the region. */
  public int offset() {
    return bytes.offsetInPage();
  }

  /** Kills the shadow and frees the canonical bytes. It can't fail, and a repeat does nothing. */
  public void release() {
    releaser.accept(this);
  }
}
