package io.ebb.bench.measure.speed.workload;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.ByteProcessor;

/**
 * Writes 40 ASCII and 60 UTF-8 characters, then searches and decodes them, as text protocols do.
 */
public final class Text implements Workload {
  private final ByteBufAllocator allocator;

  // Not constants, which the JIT could fold into the loops that encode them.
  private final String[] lines = {
    "SET session:4711:customer:profile 3600\r\n",
    "{\"name\":\"Zo\u00eb M\u00fcller\",\"city\":\"K\u00f8benhavn\",\"balance\":\"120 \u20ac\"}\r\n"
  };

  public Text(ByteBufAllocator allocator) {
    this.allocator = allocator;
  }

  @Override
  public void run() {
    ByteBuf buffer = allocator.directBuffer(256);
    int head = buffer.writeCharSequence(lines[0], US_ASCII);
    int body = buffer.writeCharSequence(lines[1], UTF_8);
    Escape.consume(buffer.indexOf(0, head + body, (byte) '\n'));
    Escape.consume(buffer.forEachByte(head, body, ByteProcessor.FIND_LF));
    Escape.consume(buffer.toString(head, body, UTF_8));
    Escape.consume(buffer);
    Escape.consume(buffer.release());
  }
}
