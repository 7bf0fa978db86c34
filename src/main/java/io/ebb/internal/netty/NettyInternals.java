package io.ebb.internal.netty;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.OrderedEventExecutor;
import io.netty.util.internal.OutOfDirectMemoryError;
import io.netty.util.internal.PlatformDependent;
import io.netty.util.internal.SystemPropertyUtil;
import io.netty.util.internal.ThreadExecutorMap;
import java.lang.reflect.Constructor;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Every use of {@code io.netty.util.internal}, apart from its logger. Each method called here
 * exists in all supported releases of Netty 4.1 and 4.2.
 */
public final class NettyInternals {
  /** Whether Netty's own buffers go by address. */
  public static final boolean HAS_UNSAFE = PlatformDependent.hasUnsafe();

  /**
   * Whether a direct buffer of the adaptive allocator copies into itself as a pooled one does.
   * Shading loses Netty's version, so this goes by a method that only such releases have.
   */
  public static final boolean ADAPTIVE_GOES_BY_ADDRESS =
      HAS_UNSAFE
          && Arrays.stream(PlatformDependent.class.getMethods())
              .anyMatch(method -> method.getName().equals("absolutePut"));

  /** Whether the raw accessors below may be called, at any alignment. */
  public static final boolean UNSAFE = HAS_UNSAFE && PlatformDependent.isUnaligned();

  /** What Netty's own direct buffers answer to {@code hasMemoryAddress()} in this JVM. */
  public static final boolean BUFFERS_HAVE_ADDRESS = HAS_UNSAFE || askABuffer();

  /** Whether Netty was told to prefer the heap, and not merely lacks a way to free the rest. */
  public static final boolean PREFERS_HEAP =
      !PlatformDependent.directBufferPreferred()
          && SystemPropertyUtil.getBoolean("io.netty.noPreferDirect", false);

  private NettyInternals() {}

  // The rule differs from release to release, and some follow a yes with Unsafe.
  private static boolean askABuffer() {
    try {
      ByteBuf probe = UnpooledByteBufAllocator.DEFAULT.directBuffer(1);
      boolean answer = probe.hasMemoryAddress();
      probe.release();
      return answer;
    } catch (OutOfMemoryError e) {
      return false;
    }
  }

  /** One of Netty's properties, read as Netty reads it, under a security manager too. */
  public static int intProperty(String name, int fallback) {
    return SystemPropertyUtil.getInt(name, fallback);
  }

  public static boolean booleanProperty(String name, boolean fallback) {
    return SystemPropertyUtil.getBoolean(name, fallback);
  }

  public static long maxDirectMemory() {
    return PlatformDependent.maxDirectMemory();
  }

  /** Netty's own error for a lack of direct memory, or a plain one where its module is shut. */
  public static OutOfMemoryError outOfDirectMemory(String message) {
    try {
      Constructor<OutOfDirectMemoryError> constructor =
          OutOfDirectMemoryError.class.getDeclaredConstructor(String.class);
      constructor.setAccessible(true);
      return constructor.newInstance(message);
    } catch (ReflectiveOperationException | RuntimeException e) {
      return new OutOfMemoryError(message);
    }
  }

  /** The event loop that runs on this thread, if there is one. */
  public static @Nullable EventExecutor currentEventLoop() {
    // An unordered executor would run our task on any of its threads.
    return ThreadExecutorMap.currentExecutor() instanceof OrderedEventExecutor loop ? loop : null;
  }

  /** The address of a direct buffer whose position is 0, or 0 if Netty can't tell. */
  public static long addressOf(ByteBuffer direct) {
    try {
      return BUFFERS_HAVE_ADDRESS ? PlatformDependent.directBufferAddress(direct) : 0;
    } catch (RuntimeException e) {
      return 0;
    }
  }

  /** Throws even a checked exception, as Netty does with that of a {@code ByteProcessor}. */
  public static void rethrow(Exception failure) {
    PlatformDependent.throwException(failure);
  }

  public static void copy(long from, long to, int length) {
    PlatformDependent.copyMemory(from, to, length);
  }

  public static void copy(long from, byte[] to, int toIndex, int length) {
    PlatformDependent.copyMemory(from, to, toIndex, length);
  }

  public static void copy(byte[] from, int fromIndex, long to, int length) {
    PlatformDependent.copyMemory(from, fromIndex, to, length);
  }

  public static byte getByte(long address) {
    return PlatformDependent.getByte(address);
  }

  public static void putByte(long address, byte value) {
    PlatformDependent.putByte(address, value);
  }

  public static short getShort(long address) {
    return PlatformDependent.getShort(address);
  }

  public static void putShort(long address, short value) {
    PlatformDependent.putShort(address, value);
  }

  public static int getInt(long address) {
    return PlatformDependent.getInt(address);
  }

  public static void putInt(long address, int value) {
    PlatformDependent.putInt(address, value);
  }

  public static long getLong(long address) {
    return PlatformDependent.getLong(address);
  }

  public static void putLong(long address, long value) {
    PlatformDependent.putLong(address, value);
  }
}
