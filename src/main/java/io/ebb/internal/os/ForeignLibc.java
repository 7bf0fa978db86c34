package io.ebb.internal.os;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Array;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The C library through the foreign function API of Java 22 and later. Ebb compiles for Java 17, so
 * the API's types appear only as {@code Object}.
 *
 * <p>Each mapping has an automatic arena. The arena's scope is the one thing that every view keeps
 * reachable: {@code MemorySegment.ofBuffer} drops both the buffer and its segment. Access costs the
 * same as in the global arena, the JDK's own cleaner thread does the unmapping, and {@code CRC32},
 * {@code Deflater} and asynchronous channels accept the views because nobody can close the arena.
 */
final class ForeignLibc implements Libc {
  private final Class<?> segment = type("MemorySegment");
  private final Class<?> arena = type("Arena");
  private final Class<?> layout = type("MemoryLayout");

  private final MethodHandle ofAuto = function(arena, "ofAuto", arena);
  private final MethodHandle ofConfined = function(arena, "ofConfined", arena);
  private final MethodHandle allocate = method(arena, "allocate", segment, layout);
  private final MethodHandle ofAddress = function(segment, "ofAddress", segment, long.class);
  private final MethodHandle ofBuffer = function(segment, "ofBuffer", segment, Buffer.class);
  private final MethodHandle address = method(segment, "address", long.class);
  private final MethodHandle asByteBuffer = method(segment, "asByteBuffer", ByteBuffer.class);
  private final MethodHandle reinterpret =
      method(segment, "reinterpret", segment, long.class, arena, Consumer.class);
  private final MethodHandle getInt =
      method(segment, "get", int.class, type("ValueLayout$OfInt"), long.class);

  private final Object javaInt = type("ValueLayout").getField("JAVA_INT").get(null);
  private final Object callStateLayout =
      type("Linker$Option").getMethod("captureStateLayout").invoke(null);
  private final Map<Call, Object> functions = new EnumMap<>(Call.class);
  private final MethodHandle downcall;

  /** Fails, with an {@code IllegalCallerException} as the cause, if native access is denied. */
  ForeignLibc() throws ReflectiveOperationException {
    Class<?> linkerType = type("Linker");
    Object linker = linkerType.getMethod("nativeLinker").invoke(null);
    downcall = linkSixWords(linker);
    Object lookup = linkerType.getMethod("defaultLookup").invoke(linker);
    for (Call call : Call.values()) {
      Object found =
          type("SymbolLookup").getMethod("find", String.class).invoke(lookup, call.symbol());
      ((Optional<?>) found).ifPresent(function -> functions.put(call, function));
    }
  }

  private MethodHandle linkSixWords(Object linker) throws ReflectiveOperationException {
    Class<?> descriptorType = type("FunctionDescriptor");
    Class<?> optionType = type("Linker$Option");
    Object word = type("ValueLayout").getField("JAVA_LONG").get(null);
    Object descriptor =
        descriptorType
            .getMethod("of", layout, layout.arrayType())
            .invoke(null, word, repeat(layout, word, 6));
    Object captureErrno =
        optionType
            .getMethod("captureCallState", String[].class)
            .invoke(null, (Object) new String[] {"errno"});
    Object handle =
        type("Linker")
            .getMethod("downcallHandle", descriptorType, optionType.arrayType())
            .invoke(linker, descriptor, repeat(optionType, captureErrno, 1));
    return erase((MethodHandle) handle);
  }

  @Override
  public long call(Call call, long a, long b, long c, long d, long e, long f) {
    Object function = functions.get(call);
    if (function == null) {
      return NOT_IMPLEMENTED;
    }
    try (AutoCloseable scratch = (AutoCloseable) (Object) ofConfined.invokeExact()) {
      Object state = (Object) allocate.invokeExact((Object) scratch, callStateLayout);
      long result = call.result((long) downcall.invokeExact(function, state, a, b, c, d, e, f));
      // On Linux, errno is all that the call state holds.
      return result == -1 ? -(int) getInt.invokeExact(state, javaInt, 0L) : result;
    } catch (Throwable t) {
      throw unchecked(t);
    }
  }

  @Override
  public ByteBuffer wrap(AddressRange range, int size) {
    try {
      Object owner = (Object) ofAuto.invokeExact();
      Consumer<Object> unmap = unused -> range.unmap();
      // An empty segment carries the cleanup, so that it is in place before there is a mapping.
      segmentAt(0, 0, owner, unmap);
      Object memory = segmentAt(range.create(), size, owner, null);
      return (ByteBuffer) (Object) asByteBuffer.invokeExact(memory);
    } catch (Throwable t) {
      throw unchecked(t);
    }
  }

  @Override
  public ByteBuffer alias(long start, int size, Runnable whenUnreachable) {
    try {
      Consumer<Object> cleanup = unused -> whenUnreachable.run();
      Object memory = segmentAt(start, size, (Object) ofAuto.invokeExact(), cleanup);
      return (ByteBuffer) (Object) asByteBuffer.invokeExact(memory);
    } catch (Throwable t) {
      throw unchecked(t);
    }
  }

  private Object segmentAt(long start, long size, Object owner, @Nullable Object cleanup)
      throws Throwable {
    Object pointer = (Object) ofAddress.invokeExact(start);
    return (Object) reinterpret.invokeExact(pointer, size, owner, cleanup);
  }

  @Override
  public long addressOf(ByteBuffer direct) {
    try {
      Object whole = (Object) ofBuffer.invokeExact((Object) direct.duplicate().clear());
      return (long) address.invokeExact(whole);
    } catch (Throwable t) {
      throw unchecked(t);
    }
  }

  @Override
  public String description() {
    return "the foreign function API";
  }

  private static Class<?> type(String name) throws ClassNotFoundException {
    return Class.forName("java.lang.foreign." + name);
  }

  private static MethodHandle function(Class<?> owner, String name, Class<?> result, Class<?>... in)
      throws ReflectiveOperationException {
    return erase(MethodHandles.lookup().findStatic(owner, name, methodType(result, in)));
  }

  private static MethodHandle method(Class<?> owner, String name, Class<?> result, Class<?>... in)
      throws ReflectiveOperationException {
    return erase(MethodHandles.lookup().findVirtual(owner, name, methodType(result, in)));
  }

  private static MethodHandle erase(MethodHandle handle) {
    return handle.asType(handle.type().erase());
  }

  private static Object repeat(Class<?> elementType, Object element, int count) {
    Object[] array = (Object[]) Array.newInstance(elementType, count);
    Arrays.fill(array, element);
    return array;
  }

  private static RuntimeException unchecked(Throwable t) {
    if (t instanceof Error error) {
      throw error;
    }
    return t instanceof RuntimeException e ? e : new IllegalStateException(t);
  }
}
