package io.ebb.internal.memory.buffer;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.buffer.UnpooledHeapByteBuf;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Views of heap buffers, for the releases of Netty whose {@code toString(index, length, charset)}
 * reads the array without a bounds check. In a shared array, that would show a neighbour's bytes.
 */
@SuppressWarnings("deprecation") // Only the deprecated view classes can be extended.
final class CheckedViews {
  static final boolean NEEDED = readsPastTheEnd();

  private CheckedViews() {}

  /**
   * It asks for a valid range: one failed check would slow Netty's checks for the rest of the JVM's
   * life.
   */
  private static boolean readsPastTheEnd() {
    AtomicBoolean checked = new AtomicBoolean();
    ByteBuf spy =
        new UnpooledHeapByteBuf(UnpooledByteBufAllocator.DEFAULT, 1, 1) {
          @Override
          public int capacity() {
            checked.set(true);
            return super.capacity();
          }
        };
    checked.set(false);
    var unused = spy.toString(0, 1, StandardCharsets.ISO_8859_1);
    return !checked.get();
  }

  static ByteBuf slice(EbbBuffer root, int index, int length) {
    root.noteSlice(length);
    return new Slice(root, index, length);
  }

  static ByteBuf duplicate(EbbBuffer root) {
    root.noteView();
    return new Duplicate(root);
  }

  private static final class Slice extends io.netty.buffer.SlicedByteBuf {
    Slice(ByteBuf root, int index, int length) {
      super(root, index, length);
      ensureAccessible();
    }

    @Override
    public String toString(int index, int length, Charset charset) {
      checkIndex(index, length);
      return super.toString(index, length, charset);
    }
  }

  private static final class Duplicate extends io.netty.buffer.DuplicatedByteBuf {
    Duplicate(ByteBuf original) {
      super(original);
      ensureAccessible();
    }

    @Override
    public ByteBuf duplicate() {
      return new Duplicate(this);
    }

    @Override
    public String toString(int index, int length, Charset charset) {
      checkIndex(index, length);
      return super.toString(index, length, charset);
    }
  }
}
