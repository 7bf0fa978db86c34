package io.ebb.internal.buffer;

import io.ebb.internal.os.Region;
import io.netty.buffer.ByteBufUtil;
import io.netty.util.ByteProcessor;
import java.lang.ref.Reference;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * Text and searches, for direct and heap buffers alike. Results, growth and failures are those of
 * Netty's versions, which take every case that is not plain.
 */
@SuppressWarnings("ReachabilityFenceUsage") // After an exception, no access is under way.
abstract class TextBuffer extends BulkBuffer {
  TextBuffer(
      BufferSource source,
      @Nullable BufferDetails details,
      Region region,
      long handle,
      int capacity,
      int maxCapacity) {
    super(source, details, region, handle, capacity, maxCapacity);
  }

  @Override
  public final int setCharSequence(int index, CharSequence text, Charset charset) {
    byte[] bytes = Encodings.encode(text, charset);
    if (bytes == null) {
      return super.setCharSequence(index, text, charset);
    }
    checkIndex(index, roomFor(text, charset));
    setBytes(index, bytes, 0, bytes.length);
    return bytes.length;
  }

  @Override
  public final int writeCharSequence(CharSequence text, Charset charset) {
    byte[] bytes = Encodings.encode(text, charset);
    if (bytes == null) {
      return super.writeCharSequence(text, charset);
    }
    ensureWritable(roomFor(text, charset));
    writeBytes(bytes, 0, bytes.length);
    return bytes.length;
  }

  /** Netty asks for room for the worst case, whatever the text needs. */
  private static int roomFor(CharSequence text, Charset charset) {
    return charset.equals(StandardCharsets.UTF_8) ? ByteBufUtil.utf8MaxBytes(text) : text.length();
  }

  @Override
  public final String toString(int index, int length, Charset charset) {
    checkIndex(index, length); // See CheckedViews.
    return super.toString(index, length, charset);
  }

  @Override
  public final int indexOf(int fromIndex, int toIndex, byte value) {
    return fromIndex >= 0 && fromIndex < toIndex && toIndex <= capacity()
        ? find(fromIndex, toIndex - fromIndex, ByteSearch.values(value))
        : super.indexOf(fromIndex, toIndex, value);
  }

  @Override
  public final int forEachByte(ByteProcessor processor) {
    int values = ByteSearch.valuesSoughtBy(processor);
    return values == ByteSearch.UNKNOWN
        ? super.forEachByte(processor)
        : find(readerIndex(), readableBytes(), values);
  }

  @Override
  public final int forEachByte(int index, int length, ByteProcessor processor) {
    int values = ByteSearch.valuesSoughtBy(processor);
    return values == ByteSearch.UNKNOWN
        ? super.forEachByte(index, length, processor)
        : find(index, length, values);
  }

  private int find(int index, int length, int values) {
    checkIndex(index, length);
    int distance = ByteSearch.first(region.bytes(), offset() + index, length, values);
    Reference.reachabilityFence(this);
    return distance < 0 ? -1 : index + distance;
  }
}
