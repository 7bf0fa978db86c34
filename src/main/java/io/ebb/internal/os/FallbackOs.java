package io.ebb.internal.os;

import java.nio.ByteBuffer;

/**
 * The JDK's direct buffers, for where the C library is out of reach. A region has no known address
 * or alignment, and goes back only as a whole, when it is collected.
 */
final class FallbackOs implements Os {
  private final String reason;

  FallbackOs(String reason) {
    this.reason = reason;
  }

  /** Why the C library is out of reach. */
  String reason() {
    return reason;
  }

  @Override
  public int pageSize() {
    return Pages.NOMINAL_SIZE;
  }

  @Override
  public boolean givesPagesBack() {
    return false;
  }

  @Override
  public Region map(int size) {
    Pages.checkSize(size);
    return new Region(ByteBuffer.allocateDirect(size), 0);
  }

  @Override
  public boolean giveBack(Region region, int firstPage, int pages) {
    Pages.checkRange(region, firstPage, pages, pageSize());
    return false;
  }

  @Override
  public String description() {
    return "the JDK's direct buffers";
  }
}
