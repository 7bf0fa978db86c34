package io.ebb.bench.support.harness;

import io.ebb.bench.support.floor.FloorAllocator;
import io.ebb.bench.support.input.BenchException;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import java.lang.reflect.InvocationTargetException;
import java.util.Map;

/** Creates allocators by name. Each is built as it comes, but prefers direct buffers. */
public final class Allocators {
  // By class name, because older Netty versions have no adaptive allocator.
  private static final Map<String, String> CLASSES =
      Map.of(
          "ebb",
          "io.ebb.EbbAllocator",
          "pooled",
          "io.netty.buffer.PooledByteBufAllocator",
          "adaptive",
          "io.netty.buffer.AdaptiveByteBufAllocator",
          "floor",
          FloorAllocator.class.getName(),
          "recycling-floor",
          FloorAllocator.Recycling.class.getName());

  private static final String SHARED = ".DEFAULT";

  private Allocators() {}

  /** Whether the name is that of a class's {@code DEFAULT} instance. */
  static boolean isShared(String name) {
    return name.endsWith(SHARED);
  }

  /** Returns the class behind a short name. Any other name is taken to be a class name. */
  public static String className(String name) {
    String type = isShared(name) ? name.substring(0, name.length() - SHARED.length()) : name;
    return CLASSES.getOrDefault(type, type);
  }

  /**
   * Creates {@code ebb}, {@code pooled}, {@code adaptive}, a floor, or the class of that name. With
   * {@code .DEFAULT} after the name, returns the instance in that static field.
   */
  public static ByteBufAllocator create(String name) {
    try {
      Class<? extends ByteBufAllocator> type =
          Class.forName(className(name)).asSubclass(ByteBufAllocator.class);
      if (isShared(name)) {
        return (ByteBufAllocator) type.getField("DEFAULT").get(null);
      }
      // Pooled's plain constructor prefers the heap, unlike the instance that Netty itself uses.
      return name.equals("pooled")
          ? type.getConstructor(boolean.class).newInstance(true)
          : type.getConstructor().newInstance();
    } catch (InvocationTargetException e) {
      throw new BenchException("can't create allocator '" + name + "': " + e.getCause(), e);
    } catch (ReflectiveOperationException | ClassCastException e) {
      throw new BenchException(
          "can't create allocator '%s' (%s). Name a ByteBufAllocator with a public constructor that takes no arguments."
              .formatted(name, e),
          e);
    }
  }

  /** Creates one more allocator of the same kind. */
  public static ByteBufAllocator another(ByteBufAllocator allocator) {
    String type = allocator.getClass().getName();
    return create(type.equals(className("pooled")) ? "pooled" : type);
  }

  /** Returns the direct and heap bytes that the allocator says it holds, or -1 if it won't say. */
  public static long heldBytes(ByteBufAllocator allocator) {
    return allocator instanceof ByteBufAllocatorMetricProvider provider
        ? provider.metric().usedDirectMemory() + provider.metric().usedHeapMemory()
        : -1;
  }
}
