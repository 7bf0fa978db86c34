package io.ebb.internal.buffer;

import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import io.netty.util.IllegalReferenceCountException;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** A composite that still grows after its allocator closes, and passes touches on. */
final class EbbCompositeByteBuf extends CompositeByteBuf {
  private final Origin source;
  private final Bookkeeper books;

  EbbCompositeByteBuf(Origin source, Bookkeeper books, boolean direct, int maxComponents) {
    super(source.allocator(), direct, maxComponents);
    this.source = source;
    this.books = books;
  }

  @Override
  public ByteBufAllocator alloc() {
    return source.allocator();
  }

  @Override
  public String toString(int index, int length, Charset charset) {
    checkIndex(index, length); // See CheckedViews.
    return super.toString(index, length, charset);
  }

  @Override
  public CompositeByteBuf touch(@Nullable Object hint) {
    if (hint != null && books.isTracking() && refCnt() > 0) {
      try {
        for (int i = 0; i < numComponents(); i++) {
          internalComponent(i).touch(hint);
        }
      } catch (IllegalReferenceCountException | IndexOutOfBoundsException e) {
        return this; // A component was released or shrunk. That is for a real use to report.
      }
    }
    return this;
  }
}
