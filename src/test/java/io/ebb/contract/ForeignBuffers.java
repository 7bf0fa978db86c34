package io.ebb.contract;

import static io.ebb.contract.ContractTest.UNPOOLED;
import static io.ebb.contract.ContractTest.allocate;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.netty.buffer.AbstractByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.ResourceLeakDetector.Level;
import java.lang.reflect.Constructor;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Every kind of {@link ByteBuf} that Netty ships: each root under each wrapper. */
@SuppressWarnings("deprecation") // The deprecated kinds are still in use.
final class ForeignBuffers {
  /** The capacity of a root. A slice of it is smaller. */
  static final int SIZE = 96;

  private static final ByteBufAllocator POOLED = new PooledByteBufAllocator(true, 1, 1, 8192, 4);

  private ForeignBuffers() {}

  /** Makes equal buffers, full of {@link Noise}. */
  record Kind(String name, Function<ByteBuffer, ByteBuf> root, UnaryOperator<ByteBuf> wrapper) {
    Specimen make() {
      ByteBuf made = root.apply(Noise.bytes(7, SIZE));
      return new Specimen(wrapper.apply(made), made);
    }

    boolean isReadOnly() {
      return name.contains("read-only") || name.contains("fixed");
    }

    boolean isReplaying() {
      return name.contains("replaying");
    }

    @Override
    public String toString() {
      return name;
    }
  }

  /** A buffer, and the root that shows its bytes and owns its memory. */
  record Specimen(ByteBuf buffer, ByteBuf root) implements AutoCloseable {
    ByteBuffer content() {
      byte[] bytes = new byte[root.capacity()];
      for (int i = 0; i < bytes.length; i++) {
        bytes[i] = root.getByte(i);
      }
      return ByteBuffer.wrap(bytes);
    }

    @Override
    public void close() {
      // Through the wrapper first, which may have a count or a leak record of its own.
      if (!isReplaying(buffer)) {
        buffer.release();
      }
      if (root.refCnt() > 0) {
        root.release();
      }
    }
  }

  static boolean isReplaying(ByteBuf buffer) {
    return buffer.getClass().getSimpleName().startsWith("Replaying");
  }

  static List<Kind> all() {
    List<Kind> kinds = new ArrayList<>();
    Map<String, UnaryOperator<ByteBuf>> wrappers = wrappers();
    roots()
        .forEach(
            (rootName, root) ->
                wrappers.forEach(
                    (name, wrapper) -> kinds.add(new Kind(name + " " + rootName, root, wrapper))));
    kinds.add(new Kind("empty", bytes -> Unpooled.EMPTY_BUFFER, buffer -> buffer));
    kinds.add(new Kind("empty composite", bytes -> Unpooled.compositeBuffer(), buffer -> buffer));
    return kinds;
  }

  private static Map<String, Function<ByteBuffer, ByteBuf>> roots() {
    Map<String, Function<ByteBuffer, ByteBuf>> roots = new LinkedHashMap<>();
    allocators()
        .forEach(
            (name, from) -> {
              roots.put(name + " direct", bytes -> filled(from, true, bytes));
              roots.put(name + " heap", bytes -> filled(from, false, bytes));
            });
    roots.put("wrapped array", bytes -> Unpooled.wrappedBuffer(onHeap(bytes).array()));
    roots.put("wrapped direct", bytes -> Unpooled.wrappedBuffer(direct(bytes)));
    roots.put("read-only heap", bytes -> Unpooled.wrappedBuffer(onHeap(bytes).asReadOnlyBuffer()));
    roots.put(
        "read-only direct", bytes -> Unpooled.wrappedBuffer(direct(bytes).asReadOnlyBuffer()));
    roots.put(
        "composite of one",
        bytes -> Unpooled.compositeBuffer().addComponent(true, filled(POOLED, true, bytes)));
    roots.put("composite", bytes -> Unpooled.compositeBuffer().addComponents(true, thirds(bytes)));
    roots.put("fixed composite", bytes -> Unpooled.wrappedUnmodifiableBuffer(thirds(bytes)));
    roots.put(
        "composite of read-only parts",
        bytes ->
            Unpooled.wrappedBuffer(
                direct(bytes.slice(0, SIZE / 2)).asReadOnlyBuffer(),
                onHeap(bytes.slice(SIZE / 2, SIZE / 2)).asReadOnlyBuffer()));
    return roots;
  }

  private static Map<String, ByteBufAllocator> allocators() {
    Map<String, ByteBufAllocator> allocators = new LinkedHashMap<>();
    allocators.put("pooled", POOLED);
    allocators.put("unpooled", UNPOOLED);
    allocators.put("unpooled, with a cleaner,", new UnpooledByteBufAllocator(true, true, false));
    String adaptive = "io.netty.buffer.AdaptiveByteBufAllocator";
    if (ByteBuf.class.getResource("/" + adaptive.replace('.', '/') + ".class") != null) {
      allocators.put("adaptive", (ByteBufAllocator) construct(adaptive));
    }
    return allocators;
  }

  private static Map<String, UnaryOperator<ByteBuf>> wrappers() {
    Map<String, UnaryOperator<ByteBuf>> wrappers = new LinkedHashMap<>();
    wrappers.put("plain", root -> root);
    wrappers.put("sliced", root -> root.slice(3, SIZE - 8));
    wrappers.put("duplicated", ByteBuf::duplicate);
    wrappers.put("retained slice of", root -> root.retainedSlice(3, SIZE - 8));
    wrappers.put("retained duplicate of", ByteBuf::retainedDuplicate);
    wrappers.put("twice sliced", root -> root.retainedSlice(1, SIZE - 2).slice(2, SIZE - 8));
    wrappers.put("twice duplicated", root -> root.retainedDuplicate().duplicate());
    wrappers.put("old slice of", root -> new io.netty.buffer.SlicedByteBuf(root, 3, SIZE - 8));
    wrappers.put("old duplicate of", io.netty.buffer.DuplicatedByteBuf::new);
    wrappers.put("read-only", ByteBuf::asReadOnly);
    wrappers.put("old read-only", io.netty.buffer.ReadOnlyByteBuf::new);
    wrappers.put("swapped", root -> root.order(LITTLE_ENDIAN));
    wrappers.put("unreleasable", Unpooled::unreleasableBuffer);
    wrappers.put("simple leak-aware", root -> LeakAware.wrap(root, Level.SIMPLE));
    wrappers.put("advanced leak-aware", root -> LeakAware.wrap(root, Level.PARANOID));
    wrappers.put(
        "replaying",
        root -> (ByteBuf) construct("io.netty.handler.codec.ReplayingDecoderByteBuf", root));
    return wrappers;
  }

  private static ByteBuf filled(ByteBufAllocator from, boolean direct, ByteBuffer bytes) {
    ByteBuf buffer = allocate(from, direct, bytes.remaining(), bytes.remaining());
    if (buffer.getClass().getSimpleName().contains("LeakAware")) {
      // Netty sampled it, and two specimens of a kind must be alike.
      Level level = ResourceLeakDetector.getLevel();
      ResourceLeakDetector.setLevel(Level.DISABLED);
      buffer.release();
      buffer = allocate(from, direct, bytes.remaining(), bytes.remaining());
      ResourceLeakDetector.setLevel(level);
    }
    return buffer.writeBytes(bytes);
  }

  private static ByteBuf[] thirds(ByteBuffer bytes) {
    int third = SIZE / 3;
    return new ByteBuf[] {
      filled(POOLED, true, bytes.slice(0, third)),
      filled(POOLED, false, bytes.slice(third, third)),
      filled(UNPOOLED, true, bytes.slice(2 * third, third))
    };
  }

  private static ByteBuffer direct(ByteBuffer bytes) {
    return ByteBuffer.allocateDirect(bytes.remaining()).put(bytes).flip();
  }

  private static ByteBuffer onHeap(ByteBuffer bytes) {
    return ByteBuffer.allocate(bytes.remaining()).put(bytes).flip();
  }

  /** For classes that are hidden, or that some releases lack. */
  private static Object construct(String className, ByteBuf... arguments) {
    try {
      Class<?> type = Class.forName(className);
      Constructor<?> constructor =
          arguments.length == 0
              ? type.getConstructor()
              : type.getDeclaredConstructor(ByteBuf.class);
      constructor.setAccessible(true);
      return constructor.newInstance((Object[]) arguments);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(className, e);
    }
  }

  /** Only an allocator may ask for these wrappers. */
  private abstract static class LeakAware extends AbstractByteBufAllocator {
    @SuppressWarnings("ReferenceEquality")
    static ByteBuf wrap(ByteBuf root, Level level) {
      Level before = ResourceLeakDetector.getLevel();
      ResourceLeakDetector.setLevel(level);
      ByteBuf wrapped = root;
      while (wrapped == root) {
        wrapped =
            root instanceof CompositeByteBuf composite
                ? toLeakAwareBuffer(composite)
                : toLeakAwareBuffer(root);
      }
      ResourceLeakDetector.setLevel(before);
      return wrapped;
    }
  }
}
