package io.ebb.contract;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.util.ByteProcessor;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Text and searches give what they give on Netty's buffers, for the awkward inputs too. */
class TextTest {
  private static final char[] AWKWARD = {0, '?', 0x7f, 0x80, 0xff, 0x100, 0x800, 0xd83c, 0xdf0a};
  private static final byte[] SOUGHT_OR_NEARLY = {0, 1, '\t', '\n', 11, '\r', ' ', -128, -118, -1};
  private static final List<ByteProcessor> PROCESSORS =
      List.of(
          ByteProcessor.FIND_LF,
          ByteProcessor.FIND_CR,
          ByteProcessor.FIND_CRLF,
          ByteProcessor.FIND_NUL,
          ByteProcessor.FIND_LINEAR_WHITESPACE,
          ByteProcessor.FIND_NON_NUL);

  private final Random random = new Random(1);

  private static ByteBuf buffer(Rig rig, boolean direct, int size, int max) {
    return direct ? rig.allocator.directBuffer(size, max) : rig.allocator.heapBuffer(size, max);
  }

  private static void assertSame(ByteBuf ours, ByteBuf theirs, Function<ByteBuf, Object> call) {
    assertThat(outcome(ours, call)).isEqualTo(outcome(theirs, call));
  }

  private static Object outcome(ByteBuf buffer, Function<ByteBuf, Object> call) {
    try {
      return List.of(call.apply(buffer), ByteBufUtil.hexDump(buffer));
    } catch (IndexOutOfBoundsException e) {
      return List.of("out of bounds", ByteBufUtil.hexDump(buffer));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void strings(boolean direct) {
    try (Rig rig = Rig.fake()) {
      for (int i = 0; i < 3000; i++) {
        String text = text();
        Charset charset = List.of(UTF_8, US_ASCII, ISO_8859_1).get(i % 3);
        int max = 8 + random.nextInt(200);
        int index = random.nextInt(10) - 1;
        ByteBuf ours = buffer(rig, direct, 8, max).writeByte(1);
        ByteBuf theirs = Unpooled.buffer(8, max).writeByte(1);

        assertSame(ours, theirs, buffer -> buffer.writeCharSequence(text, charset));
        ours.capacity(max).writeZero(ours.writableBytes());
        theirs.capacity(max).writeZero(theirs.writableBytes());
        assertSame(ours, theirs, buffer -> buffer.setCharSequence(index, text, charset));
        ours.release();
      }
    }
  }

  private String text() {
    char[] text = new char[random.nextInt(50)];
    int oneIn = 1 + random.nextInt(40);
    for (int i = 0; i < text.length; i++) {
      text[i] = random.nextInt(oneIn) == 0 ? AWKWARD[random.nextInt(AWKWARD.length)] : 'a';
    }
    return new String(text);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void searches(boolean direct) {
    try (Rig rig = Rig.fake()) {
      for (int i = 0; i < 5000; i++) {
        byte[] bytes = new byte[1 + random.nextInt(40)];
        for (int at = 0; at < bytes.length; at++) {
          bytes[at] = random.nextInt(3) == 0 ? soughtOrNearly() : (byte) 'a';
        }
        int start = random.nextInt(bytes.length);
        ByteBuf ours = buffer(rig, direct, bytes.length, 64).writeBytes(bytes).readerIndex(start);
        ByteBuf theirs = Unpooled.wrappedBuffer(bytes).readerIndex(start);
        int from = random.nextInt(bytes.length + 2) - 1;
        int to = random.nextInt(bytes.length + 3) - 1;
        byte value = soughtOrNearly();
        ByteProcessor processor = PROCESSORS.get(i % PROCESSORS.size());

        assertSame(ours, theirs, buffer -> buffer.indexOf(from, to, value));
        assertSame(ours, theirs, buffer -> buffer.forEachByte(processor));
        assertSame(ours, theirs, buffer -> buffer.forEachByte(from, to - from, processor));
        ours.release();
      }
    }
  }

  private byte soughtOrNearly() {
    return SOUGHT_OR_NEARLY[random.nextInt(SOUGHT_OR_NEARLY.length)];
  }
}
