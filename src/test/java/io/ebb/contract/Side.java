package io.ebb.contract;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One side of a comparison: a root and its views. It turns results into comparable values. */
final class Side {
  private static final int MAX_VIEWS = 6;

  final ByteBufAllocator allocator;
  final FileChannel file;
  final ByteBuf root;

  /** Whether the comparison is with a pooling allocator, under the agent. */
  final boolean isUnderAgent;

  /** The root comes first. */
  final List<ByteBuf> views = new ArrayList<>();

  Side(ByteBufAllocator allocator, FileChannel file, ByteBuf root, boolean isUnderAgent) {
    this.isUnderAgent = isUnderAgent;
    this.allocator = allocator;
    this.file = file;
    this.root = root;
    views.add(root);
  }

  boolean isComposite() {
    return root instanceof CompositeByteBuf;
  }

  boolean isAdaptive() {
    return allocator.getClass().getName().contains("Adaptive");
  }

  void forgetViews() {
    views.subList(1, views.size()).clear();
  }

  /** Returns a description of the result, or the exception. */
  Object call(Method method, ByteBuf target, Object[] arguments) throws IllegalAccessException {
    Object result;
    try {
      result = method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      return e.getCause();
    }
    return switch (method.getName()) {
      case "alloc" -> result == allocator;
      case "array" ->
          ByteBuffer.wrap((byte[]) result, target.arrayOffset(), target.capacity()).slice();
      case "arrayOffset" -> (int) result >= 0;
      case "memoryAddress" -> target.capacity() == 0 || (long) result != 0;
      case "maxFastWritableBytes" ->
          target.writableBytes() <= (int) result && (int) result <= target.maxWritableBytes();
      case "toString" -> arguments.length == 0 ? ((String) result).contains("ridx") : result;
      case "unwrap" -> result == null ? "none" : indexes((ByteBuf) result);
      default -> describe(method, target, result);
    };
  }

  @SuppressWarnings("ReferenceEquality") // Methods promise to return the very same buffer.
  private Object describe(Method method, ByteBuf target, Object result) {
    if (result instanceof ByteBuf buffer) {
      return buffer == target ? "this" : describeNew(method, buffer);
    } else if (result instanceof ByteBuffer view) {
      return describeView(view);
    } else if (result instanceof ByteBuffer[] parts) {
      return Arrays.stream(parts).map(Side::describeView).toList();
    }
    return result instanceof CharSequence text ? text.toString() : result;
  }

  private static Object describeView(ByteBuffer view) {
    // An empty view may be one of Netty's constants.
    return view.hasRemaining()
        ? List.of(view.slice(), view.order(), view.isReadOnly(), view.isDirect())
        : "empty";
  }

  @SuppressWarnings("deprecation")
  private Object describeNew(Method method, ByteBuf buffer) {
    byte[] bytes = new byte[buffer.capacity()];
    buffer.getBytes(0, bytes);
    List<Integer> indexes = new ArrayList<>(indexes(buffer));
    if (method.getName().equals("copy") && isAdaptive()) {
      indexes.remove(3); // Netty's copy has its chunk's maximum capacity, and Ebb's has none.
    }
    Object description =
        List.of(indexes, buffer.order(), buffer.isReadOnly(), ByteBuffer.wrap(bytes));
    if (method.getName().equals("copy") || method.getName().equals("readBytes")) {
      buffer.setZero(0, bytes.length); // The original shows it if they share memory.
      buffer.release();
    } else {
      views.add(buffer);
      if (views.size() > MAX_VIEWS) {
        views.remove(1);
      }
    }
    return description;
  }

  Object state() {
    // A pooled view that has been released knows nothing but its count.
    return List.of(
        views.stream().map(view -> view.refCnt() == 0 ? "released" : indexes(view)).toList(),
        content(root));
  }

  static List<Integer> indexes(ByteBuf buffer) {
    return List.of(
        buffer.readerIndex(),
        buffer.writerIndex(),
        buffer.capacity(),
        buffer.maxCapacity(),
        buffer.refCnt());
  }

  static ByteBuffer content(ByteBuf buffer) {
    return buffer.nioBuffer(0, buffer.capacity());
  }
}
