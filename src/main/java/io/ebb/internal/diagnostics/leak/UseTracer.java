package io.ebb.internal.diagnostics.leak;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.CompositeByteBuf;
import io.netty.util.ResourceLeakTracker;
import java.lang.reflect.Constructor;
import org.jspecify.annotations.Nullable;

/**
 * Hears of every call on a buffer and its views, by putting it in the wrapper that Netty uses at
 * its level {@code advanced}. So other buffers pay nothing, and frameworks meet no class that is
 * new to them.
 */
public class UseTracer implements ResourceLeakTracker<ByteBuf> {
  // Null where Netty's module is closed to Ebb.
  private static final @Nullable Constructor<?> WRAPPER =
      find("AdvancedLeakAwareByteBuf", ByteBuf.class);
  private static final @Nullable Constructor<?> COMPOSITE_WRAPPER =
      find("AdvancedLeakAwareCompositeByteBuf", CompositeByteBuf.class);

  /** A use of a larger composite counts for its first components. */
  private static final int MOST_COMPONENTS = 16;

  private static final int MOST_USES_OF_A_COMPOSITE = 64;

  private final ByteBuf buffer;
  private int uses;

  private UseTracer(ByteBuf buffer) {
    this.buffer = buffer;
  }

  private static @Nullable Constructor<?> find(String name, Class<?> wrapped) {
    try {
      Constructor<?> constructor =
          Class.forName(
                  ByteBuf.class.getPackageName() + "." + name, true, ByteBuf.class.getClassLoader())
              .getDeclaredConstructor(wrapped, ResourceLeakTracker.class);
      constructor.setAccessible(true);
      return constructor;
    } catch (ReflectiveOperationException | RuntimeException e) {
      return null;
    }
  }

  /** Returns the buffer itself if it can't be wrapped. */
  public static ByteBuf wrap(ByteBuf buffer) {
    Constructor<?> wrapper = buffer instanceof CompositeByteBuf ? COMPOSITE_WRAPPER : WRAPPER;
    try {
      ByteBuf wrapped =
          wrapper == null ? buffer : (ByteBuf) wrapper.newInstance(buffer, new UseTracer(buffer));
      LeakRecord record = BufferWatch.recordOf(buffer);
      if (wrapper != null && record != null) {
        record.journey().traceUses();
      }
      return wrapped;
    } catch (ReflectiveOperationException | OutOfMemoryError e) {
      return buffer;
    }
  }

  /** Wraps a slice once more, inside its buffer's wrapper, to tell its calls from its siblings'. */
  static ByteBuf wrapSlice(ByteBuf slice, Journey journey) {
    try {
      Journey.SliceTrail own = journey.newSlice();
      return own == null || WRAPPER == null
          ? slice
          : (ByteBuf) WRAPPER.newInstance(slice, new OfSlice(slice, journey, own));
    } catch (ReflectiveOperationException | OutOfMemoryError e) {
      return slice;
    }
  }

  private static final class OfSlice extends UseTracer {
    private final Journey journey;
    private final Journey.SliceTrail slice;

    OfSlice(ByteBuf view, Journey journey, Journey.SliceTrail slice) {
      super(view);
      this.journey = journey;
      this.slice = slice;
    }

    @Override
    public void record() {
      journey.claimUse(slice);
    }
  }

  /** A release comes here too, and must not fail. */
  @Override
  public void record() {
    try {
      if (!(buffer instanceof CompositeByteBuf composite)) {
        noteUseOf(buffer);
      } else if (++uses <= MOST_USES_OF_A_COMPOSITE || composite.numComponents() == 1) {
        for (int i = 0; i < Math.min(MOST_COMPONENTS, composite.numComponents()); i++) {
          noteUseOf(composite.internalComponent(i));
        }
      }
    } catch (RuntimeException | VirtualMachineError e) {
      uses = MOST_USES_OF_A_COMPOSITE; // It has been released, or the Java heap is full.
    }
  }

  private static void noteUseOf(ByteBuf view) {
    ByteBuf root = view;
    for (ByteBuf inner = view.unwrap(); inner != null; inner = inner.unwrap()) {
      root = inner;
    }
    LeakRecord record = BufferWatch.recordOf(root);
    if (record != null) {
      record.used();
    }
  }

  @Override
  public void record(Object hint) {
    buffer.touch(hint);
  }

  @Override
  public boolean close(ByteBuf tracked) {
    return true;
  }
}
