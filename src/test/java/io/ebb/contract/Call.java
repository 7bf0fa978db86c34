package io.ebb.contract;

import io.netty.buffer.ByteBuf;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.channels.Channel;
import java.util.Arrays;
import java.util.Map;

/** One call, and every case in which Netty's unpooled buffer is not the judge of it. */
final class Call {
  private static final Map<String, Integer> WIDTHS =
      Map.of(
          "setShort",
          2,
          "setChar",
          2,
          "setMedium",
          3,
          "setInt",
          4,
          "setFloat",
          4,
          "setLong",
          8,
          "setDouble",
          8);

  final Method method;
  final ByteBuf target;

  private final Object[] arguments;
  private final String name;
  private final int[] numbers;

  Call(Method method, ByteBuf target, Object[] arguments) {
    this.method = method;
    this.target = target;
    this.arguments = arguments;
    name = method.getName();
    numbers =
        Arrays.stream(arguments)
            .filter(Integer.class::isInstance)
            .mapToInt(Integer.class::cast)
            .toArray();
  }

  boolean growsAsNeeded() {
    return name.startsWith("write") || name.equals("ensureWritable");
  }

  /** Whether the call is better not made. */
  @SuppressWarnings("ReferenceEquality")
  boolean isUndefined(Side side) {
    if (side.isComposite() && isOutOfRange()) {
      return true; // Netty's composite leaves this check to a part, which may be longer.
    }
    if (side.isComposite() && (growsAsNeeded() || name.equals("capacity"))) {
      // A composite has no maximum, so it would really take gigabytes.
      return Arrays.stream(numbers).anyMatch(number -> number > 100_000);
    }
    if (name.matches("toString|(get|read)CharSequence|readString") && numbers.length > 0) {
      return meetsAnOldTextBug(numbers[numbers.length - 1]);
    }
    if (name.equals("writeBytes") && numbers.length == 2 && arguments[0] instanceof ByteBuf from) {
      // It could copy the undefined bytes that its own growth adds.
      return side.views.stream().anyMatch(view -> view == from)
          && (long) numbers[0] + numbers[1] > from.capacity();
    }
    return false;
  }

  /**
   * Older releases check little when they decode text, in code that Ebb inherits or can't reach.
   */
  private boolean meetsAnOldTextBug(int length) {
    boolean reads = name.startsWith("read");
    if (reads && (length < 0 || length > target.readableBytes())) {
      // They move the reader index past the writer index.
      return length < 0 || !isOutOfRange() || target.unwrap() != null;
    }
    // Their views, where they copy, allocate the length first, and accept 0 at any index.
    boolean copies = !target.hasArray() && target.unwrap() != null;
    return copies && isOutOfRange() && (length <= 0 || length > 100_000_000);
  }

  /**
   * Whether the Javadoc demands an {@link IndexOutOfBoundsException}, for the methods that some of
   * Netty's buffers check late, with another exception, or not at all.
   */
  boolean isOutOfRange() {
    if (name.equals("readCharSequence") || name.equals("readString")) {
      return numbers[0] > 0 && isOutside(target.readerIndex(), numbers[0]);
    }
    if (name.startsWith("set") && target.isReadOnly()) {
      return false;
    }
    Integer width = WIDTHS.get(name.replace("LE", ""));
    if (width != null) {
      return isOutside(numbers[0], width); // Some write the bytes that fit, and then throw.
    }
    if (name.equals("setBytes") && arguments[1] instanceof ByteBuffer source) {
      return isOutside(numbers[0], source.remaining());
    }
    return numbers.length == 2
        && (name.matches("toString|getCharSequence|copy")
            || (name.matches(".etBytes") && isStreamOrChannel(arguments[1])))
        && isOutside(numbers[0], numbers[1]);
  }

  private boolean isOutside(int index, int length) {
    return index < 0 || length < 0 || (long) index + length > target.capacity();
  }

  private static boolean isStreamOrChannel(Object argument) {
    return argument instanceof InputStream
        || argument instanceof OutputStream
        || argument instanceof Channel;
  }

  /** Whether it copies into a read-only buffer. Netty's buffers may write through its address. */
  boolean hasReadOnlyDestination() {
    return name.matches("(get|read)Bytes")
        && Arrays.stream(arguments)
            .anyMatch(
                argument ->
                    (argument instanceof ByteBuf buffer && buffer.isReadOnly())
                        || (argument instanceof ByteBuffer view && view.isReadOnly()));
  }

  /** Whether it covers no bytes. Netty's buffers disagree on which checks such a call gets. */
  boolean isEmpty() {
    if (!name.matches("(.et|read|write)(Bytes|Zero)")) {
      return false;
    }
    Object last = arguments[arguments.length - 1];
    return (last instanceof Integer length && length == 0)
        || (last instanceof ByteBuffer view && !view.hasRemaining())
        || (last instanceof byte[] array && array.length == 0);
  }
}
