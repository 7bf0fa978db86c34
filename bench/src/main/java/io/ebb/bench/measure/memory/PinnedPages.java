package io.ebb.bench.measure.memory;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;

/** The pages that hold a live byte: the least that an allocator could keep without moving any. */
final class PinnedPages {
  private final int pageSize;
  private final Set<Long> pages = new HashSet<>();

  PinnedPages(int pageSize) {
    this.pageSize = pageSize;
  }

  /** Pins the readable bytes of a direct buffer. */
  void add(ByteBuf buffer) {
    add(address(buffer), buffer.readableBytes());
  }

  void add(long address, int length) {
    for (long page = address / pageSize; page <= (address + length - 1) / pageSize; page++) {
      pages.add(page);
    }
  }

  long bytes() {
    return (long) pages.size() * pageSize;
  }

  private static long address(ByteBuf buffer) {
    if (buffer.hasMemoryAddress()) {
      return buffer.memoryAddress() + buffer.readerIndex();
    }
    ByteBuffer view = buffer.nioBuffer();
    return Pointer.nativeValue(Native.getDirectBufferPointer(view)) + view.position();
  }
}
