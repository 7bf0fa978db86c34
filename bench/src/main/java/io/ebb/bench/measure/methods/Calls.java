package io.ebb.bench.measure.methods;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ebb.bench.measure.speed.workload.Escape;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.util.ByteProcessor;
import java.util.function.IntToLongFunction;

/**
 * Makes one cell's call so many times. Each cell has a copy of this class, so its call sites see
 * one kind of buffer, while the code inside Netty and Ebb sees them all.
 */
final class Calls implements IntToLongFunction, ByteProcessor {
  private final Call call;
  private final ByteBuf buffer;
  private final ByteBuf twin;
  private final ByteBuf copy;
  private final byte[] array;
  private final String text;

  /** Volatile, so that the JIT can't merge one call's work with the next one's. */
  private volatile int batch;

  Calls(Call call, ByteBuf buffer, ByteBuf twin) {
    this.call = call;
    this.buffer = buffer;
    this.twin = twin;
    copy = buffer.copy();
    array = ByteBufUtil.getBytes(buffer);
    text = new String(array, 0, Cell.SIZE / 4, UTF_8);
  }

  @Override
  public long applyAsLong(int times) {
    long sum = 0;
    batch = times;
    for (int i = 0; i < batch; i++) {
      sum += once();
    }
    return sum;
  }

  private long once() {
    return switch (call) {
      case GET -> get();
      case SET -> set();
      case READ -> read();
      case INDEX_OF -> buffer.indexOf(0, Cell.SIZE, (byte) 0);
      case FOR_EACH_BYTE -> buffer.forEachByte(this);
      case FOR_EACH_BYTE_DESC -> buffer.forEachByteDesc(this);
      case IS_TEXT -> ByteBufUtil.isText(buffer, UTF_8) ? 1 : 0;
      case TO_STRING -> buffer.toString(UTF_8).length();
      case SET_TEXT -> buffer.setCharSequence(0, text, UTF_8);
      default -> copyCompareOrView();
    };
  }

  private long copyCompareOrView() {
    return switch (call) {
      case ARRAY_COPY -> buffer.getBytes(0, array).setBytes(0, array).readerIndex();
      case BUFFER_COPY ->
          buffer.getBytes(0, copy, 0, Cell.SIZE).setBytes(0, copy, 0, Cell.SIZE).readerIndex();
      case COPY -> buffer.copy().release() ? 1 : 0;
      case HASH_CODE -> buffer.hashCode();
      case EQUALS -> buffer.equals(twin) ? 1 : 0;
      case COMPARE_TO -> buffer.compareTo(twin);
      case SLICE ->
          escaped(buffer.slice(8, 64)).getByte(0) + escaped(buffer.duplicate()).getByte(0);
      case RETAINED_SLICE -> escaped(buffer.retainedSlice(8, 64)).release() ? 1 : 0;
      case NIO_BUFFERS -> escaped(buffer.nioBuffers()[0]).get(0);
      default -> throw new IllegalStateException(call.name());
    };
  }

  private static <T> T escaped(T view) {
    Escape.consume(view);
    return view;
  }

  private long get() {
    long sum = 0;
    for (int at = 0; at < Cell.SIZE; at += 16) {
      sum +=
          buffer.getByte(at)
              + buffer.getShort(at + 2)
              + buffer.getInt(at + 4)
              + buffer.getLong(at + 8);
    }
    return sum;
  }

  private long set() {
    for (int at = 0; at < Cell.SIZE; at += 16) {
      buffer.setByte(at, at).setShort(at + 2, at).setInt(at + 4, at).setLong(at + 8, at);
    }
    return 0;
  }

  private long read() {
    long sum = 0;
    for (buffer.readerIndex(0); buffer.isReadable(15); ) {
      sum += buffer.readByte() + buffer.readShort() + buffer.readInt() + buffer.readLong();
    }
    return sum;
  }

  @Override
  public boolean process(byte value) {
    return value != 0;
  }
}
