package io.ebb.internal.memory.buffer;

import io.ebb.internal.os.Region;
import io.netty.util.ByteProcessor;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Finds a byte by looking at eight at a time. It reads nothing outside the range. */
final class ByteSearch {
  /** From {@link #valuesSoughtBy}: the processor has to be called for each byte. */
  static final int UNKNOWN = -1;

  private static final VarHandle WORD =
      MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle WORD_OF_ARRAY =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long TOPS = 0x8080808080808080L;

  private ByteSearch() {}

  /** One value, for {@link #first}. */
  static int values(byte value) {
    return values(value, value);
  }

  private static int values(int one, int other) {
    return (one & 0xff) << 8 | (other & 0xff);
  }

  /** The values at which one of Netty's own processors stops, or else {@link #UNKNOWN}. */
  @SuppressWarnings("ReferenceEquality") // A subclass may do anything.
  static int valuesSoughtBy(ByteProcessor processor) {
    if (processor == ByteProcessor.FIND_LF) {
      return values('\n', '\n');
    } else if (processor == ByteProcessor.FIND_CR) {
      return values('\r', '\r');
    } else if (processor == ByteProcessor.FIND_CRLF) {
      return values('\r', '\n');
    } else if (processor == ByteProcessor.FIND_LINEAR_WHITESPACE) {
      return values(' ', '\t');
    }
    return processor == ByteProcessor.FIND_NUL ? values(0, 0) : UNKNOWN;
  }

  /** How far from {@code start} the first byte with one of two values is, or -1. */
  static int first(Region bytes, int start, int length, int values) {
    if (length < Long.BYTES) {
      return firstOfFew(bytes, start, length, values);
    }
    long one = (values >>> 8) * ONES;
    long other = (values & 0xff) * ONES;
    int last = length - Long.BYTES;
    byte[] array = bytes.array();
    ByteBuffer direct = array == null ? bytes.directBytes() : null;
    for (int done = 0; done < length; done += Long.BYTES) {
      int at = Math.min(done, last); // The last word overlaps the one before, which had no match.
      long word =
          array != null
              ? (long) WORD_OF_ARRAY.get(array, start + at)
              : (long) WORD.get(direct, start + at);
      long matches = zeroBytes(word ^ one) | zeroBytes(word ^ other);
      if (matches != 0) {
        return at + Long.numberOfTrailingZeros(matches) / Byte.SIZE;
      }
    }
    return -1;
  }

  private static byte byteAt(Region bytes, int at) {
    byte[] array = bytes.array();
    return array != null ? array[at] : bytes.directBytes().get(at);
  }

  /** The top bit of each zero byte. A borrow can add false ones, but only above a true one. */
  private static long zeroBytes(long word) {
    return (word - ONES) & ~word & TOPS;
  }

  private static int firstOfFew(Region bytes, int start, int length, int values) {
    for (int at = 0; at < length; at++) {
      byte value = byteAt(bytes, start + at);
      if (value == (byte) values || value == (byte) (values >>> 8)) {
        return at;
      }
    }
    return -1;
  }
}
