package io.ebb.internal.os;

import com.sun.jna.Function;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The C library through JNA, for Java 17 to 21. No other class may name a JNA type.
 *
 * <p>It keeps bare function pointers. An open {@code NativeLibrary} would keep JNA's cleaner thread
 * alive, and {@code Native.register} would pin this class loader from native code.
 *
 * <p>Every view of a direct buffer keeps the first buffer reachable, so that is what is watched.
 */
final class JnaLibc implements Libc {
  private final Map<Call, @Nullable Function> functions = new EnumMap<>(Call.class);

  /** Fails with a {@code LinkageError} if JNA is missing or can't load its native part. */
  @SuppressWarnings("deprecation") // JNA has close() only from 5.12 on.
  JnaLibc() {
    // JNA shares a library among all who ask with equal options, and this one is about to close.
    NativeLibrary process = NativeLibrary.getProcess(Map.of("owner", new Object()));
    try {
      for (Call call : Call.values()) {
        functions.put(call, find(process, call.symbol()));
      }
    } finally {
      process.dispose();
    }
  }

  /** Asks by a method that came with 5.0, since JNA's own version is not public. */
  static boolean isJnaTooOld() {
    try {
      var unused = Native.class.getMethod("load", Class.class);
      return false;
    } catch (NoSuchMethodException e) {
      return true;
    }
  }

  private static @Nullable Function find(NativeLibrary library, String symbol) {
    try {
      return Function.getFunction(new Pointer(Pointer.nativeValue(library.getFunction(symbol))));
    } catch (UnsatisfiedLinkError absent) {
      return null;
    }
  }

  @Override
  public long call(Call call, long a, long b, long c, long d, long e, long f) {
    Function function = functions.get(call);
    if (function == null) {
      return NOT_IMPLEMENTED;
    }
    long result = call.result(function.invokeLong(new Object[] {a, b, c, d, e, f}));
    return result == -1 ? -Native.getLastError() : result;
  }

  @Override
  public ByteBuffer wrap(AddressRange range, int size) {
    // The buffer can't be watched before it exists. Until then, a stand-in is.
    Object standIn = new Object();
    AtomicBoolean wrapped = new AtomicBoolean();
    SharedCleaner.register(
        standIn,
        () -> {
          if (!wrapped.get()) {
            range.unmap();
          }
        });
    try {
      ByteBuffer bytes = new Pointer(range.create()).getByteBuffer(0, size);
      SharedCleaner.register(bytes, range::unmap);
      wrapped.set(true);
      return bytes.order(ByteOrder.BIG_ENDIAN);
    } finally {
      Reference.reachabilityFence(standIn);
    }
  }

  @Override
  public ByteBuffer alias(long address, int size, Runnable whenUnreachable) {
    ByteBuffer bytes = new Pointer(address).getByteBuffer(0, size);
    SharedCleaner.register(bytes, whenUnreachable);
    return bytes.order(ByteOrder.BIG_ENDIAN);
  }

  @Override
  public long addressOf(ByteBuffer direct) {
    return Pointer.nativeValue(Native.getDirectBufferPointer(direct));
  }

  @Override
  public String description() {
    return "JNA";
  }
}
