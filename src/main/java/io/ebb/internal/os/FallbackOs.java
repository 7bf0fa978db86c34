package io.ebb.internal.os;

import java.nio.ByteBuffer;

/**
 * The JDK's direct buffers, for where the C library is out of reach. A region has no known address,
 * and goes back only as a whole, when it is collected.
 */
final class FallbackOs implements Os {
  private final String reason;
  private final JdkBuffers buffers = new JdkBuffers();

  /** Set once the JDK has refused, which shows that it starts no collection to make room. */
  private volatile boolean scarce;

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
    // A small region out of a large buffer keeps all of that alive, so it is the last resort.
    ByteBuffer bytes = buffers.reuse(size, scarce ? Long.MAX_VALUE : 2L * size);
    return new Region(bytes != null ? bytes : allocate(size), 0);
  }

  @Override
  public Region mapChecked(int size) {
    Pages.checkSize(size);
    return SharedArenas.USABLE ? SharedArenas.allocate(size) : map(size);
  }

  private ByteBuffer allocate(int size) {
    try {
      return buffers.allocate(size);
    } catch (OutOfMemoryError e) {
      String message = String.valueOf(e.getMessage());
      if (!message.contains("direct buffer memory")) {
        throw e;
      }
      ByteBuffer spare = buffers.reuse(size, Long.MAX_VALUE);
      if (spare == null) {
        throw new Refusal("The JDK refused: " + message + ". " + advice());
      }
      scarce = true;
      return spare;
    }
  }

  private String advice() {
    long free = buffers.discardedBytes();
    return free == 0
        ? "Release buffers sooner or raise -XX:MaxDirectMemorySize."
        : free + " bytes of that are free and await a collection. Check -XX:+DisableExplicitGC.";
  }

  @Override
  public void discard(Region region) {
    if (region instanceof SharedArenas.Closable closable) {
      closable.close();
    } else {
      buffers.discard(region.bytes());
    }
  }

  @Override
  public String warning() {
    return "Ebb falls back to the JDK's direct buffers because "
        + reason
        + ". Memory goes back only in whole empty chunks, perhaps after a garbage collection, and the"
        + " guard is unavailable.";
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
