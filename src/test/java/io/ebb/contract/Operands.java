package io.ebb.contract;

import static io.ebb.contract.ContractTest.UNPOOLED;
import static io.ebb.contract.ContractTest.allocate;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.ebb.testing.Recording;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.util.AsciiString;
import io.netty.util.ByteProcessor;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;

/** The arguments of one call on one side. The same seed makes equal arguments for the other. */
@SuppressWarnings("deprecation") // Swapped buffers are part of the contract.
final class Operands {
  private static final ByteBufAllocator POOLED = new PooledByteBufAllocator(true, 1, 1, 8192, 4);
  private static final int FILE_SIZE = 300;

  final Object[] values;

  private final Side side;
  private final ByteBuf target;
  private final Random random;
  private final List<Supplier<Object>> effects = new ArrayList<>();
  private final List<Recording> recordings = new ArrayList<>();
  private final List<ByteBuf> owned = new ArrayList<>();

  Operands(Class<?>[] types, Side side, ByteBuf target, long seed) throws IOException {
    this.side = side;
    this.target = target;
    this.random = new Random(seed);
    values = new Object[types.length];
    for (int i = 0; i < types.length; i++) {
      values[i] = make(types[i], i > 0 && types[i - 1] == FileChannel.class);
    }
  }

  /** What the arguments hold now. */
  List<Object> effects() {
    return effects.stream().map(Supplier::get).toList();
  }

  /** How the call got at the bytes of a program's own buffers. */
  List<Set<String>> callbacks() {
    return recordings.stream().map(recording -> recording.ways).toList();
  }

  void release() {
    owned.forEach(ByteBuf::release);
  }

  private Object make(Class<?> type, boolean isPosition) throws IOException {
    return switch (type.getSimpleName()) {
      case "boolean" -> random.nextBoolean();
      case "byte" -> (byte) random.nextInt();
      case "int" -> number();
      case "long" -> isPosition ? random.nextLong(FILE_SIZE + 50) : random.nextLong();
      case "float" -> Float.intBitsToFloat(random.nextInt() & ~(1 << 30));
      case "double" -> Double.longBitsToDouble(random.nextLong() & ~(1L << 62));
      case "ByteOrder" -> pick(ByteOrder.BIG_ENDIAN, ByteOrder.LITTLE_ENDIAN);
      case "Charset" -> pick(UTF_8, UTF_8, US_ASCII, ISO_8859_1, UTF_16);
      case "CharSequence" ->
          pick(
              "",
              "plain",
              "Öl €5 \ud83c\udf0a",
              new AsciiString("ascii text"),
              "long enough for the JDK",
              "Öl €5, for the JDK");
      case "ByteProcessor" -> pick(processor(), ByteProcessor.FIND_CRLF);
      case "byte[]" -> array();
      case "ByteBuffer" -> nioBuffer();
      case "ByteBuf", "Object" -> buffer();
      case "InputStream" -> input();
      case "OutputStream" -> output();
      case "GatheringByteChannel", "ScatteringByteChannel", "FileChannel" -> file();
      default -> throw new AssertionError("No arguments of " + type + ": teach Operands that type");
    };
  }

  private Object pick(Object... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private int number() {
    int near = random.nextInt(10) - 8;
    return switch (random.nextInt(16)) {
      case 0 -> (int) pick(-1, -9, Integer.MIN_VALUE, Integer.MAX_VALUE, Integer.MAX_VALUE - 7);
      case 1 -> 0;
      case 2, 3 -> target.capacity() + near;
      case 4 -> target.readableBytes() + near;
      case 5 -> target.writableBytes() + near;
      case 6, 7, 8 -> random.nextInt(target.capacity() + 1);
      case 9 -> random.nextInt(2 * target.capacity() + 100);
      default -> random.nextInt(24);
    };
  }

  private int length() {
    return random.nextInt(8) == 0 ? random.nextInt(target.capacity() + 9) : random.nextInt(48);
  }

  private ByteProcessor processor() {
    int stop = random.nextInt(300) - 128;
    int[] digest = {1};
    effects.add(() -> digest[0]);
    return value -> {
      digest[0] = 31 * digest[0] + value;
      return value != stop;
    };
  }

  private byte[] array() {
    byte[] array = Noise.array(random.nextInt(), length());
    effects.add(() -> ByteBuffer.wrap(array));
    return array;
  }

  private ByteBuffer nioBuffer() {
    int size = Math.min(length(), 70_000) + 8;
    ByteBuffer whole =
        random.nextBoolean() ? ByteBuffer.allocateDirect(size) : ByteBuffer.allocate(size);
    whole.put(Noise.bytes(random.nextInt(), size)).clear();
    ByteBuffer part = whole.slice(2, size - 3).position(2).limit(size - 5);
    ByteBuffer given = random.nextInt(6) == 0 ? part.asReadOnlyBuffer() : part;
    given.order(random.nextBoolean() ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    effects.add(() -> List.of(whole, given.position(), given.limit()));
    return given;
  }

  private ByteBuf programsOwnBuffer() {
    // Adaptive asks for an NIO view even of a buffer that says it has none.
    int views = side.isAdaptive() ? 1 : random.nextInt(2);
    Recording own = new Recording(Noise.bytes(random.nextInt(), length() + 4), views);
    own.content.writerIndex(random.nextInt(own.content.capacity()));
    recordings.add(own);
    effects.add(() -> List.of(Side.indexes(own.content), Side.content(own.content)));
    return own.buffer;
  }

  private ByteBuf buffer() {
    if (side.isUnderAgent && random.nextInt(3) == 0) {
      return programsOwnBuffer();
    }
    // A copy between overlapping parts of a composite has no defined result.
    if (random.nextInt(4) == 0 && !side.isComposite()) {
      return side.views.get(random.nextInt(side.views.size()));
    }
    ByteBuf root = root(length() + 4);
    owned.add(root);
    int split = random.nextInt(root.capacity());
    root.setIndex(random.nextInt(split / 4 + 1), split);
    ByteBuf given =
        switch (random.nextInt(12)) {
          case 0 -> root.slice(2, root.capacity() - 3).writerIndex(split / 4);
          case 1 -> root.duplicate();
          case 2 -> root.asReadOnly();
          case 3 -> root.order(ByteOrder.LITTLE_ENDIAN);
          case 4 -> Unpooled.unreleasableBuffer(root.duplicate());
          case 5 -> Unpooled.EMPTY_BUFFER;
          default -> root;
        };
    effects.add(() -> List.of(Side.indexes(given), Side.content(root)));
    return given;
  }

  private ByteBuf root(int size) {
    if (random.nextInt(6) > 0) {
      return plain(size);
    }
    var parts = side.allocator.compositeBuffer().addComponents(true, plain(size / 2), plain(size));
    // Without Unsafe, some of Netty's direct buffers fail to copy into several components.
    return side.allocator == UNPOOLED || side.isUnderAgent ? flat(parts) : parts;
  }

  private static ByteBuf flat(ByteBuf parts) {
    ByteBuf flat = UNPOOLED.heapBuffer(parts.capacity()).writeBytes(parts);
    parts.release();
    return flat;
  }

  private ByteBuf plain(int size) {
    var from = (ByteBufAllocator) pick(side.allocator, side.allocator, UNPOOLED, POOLED);
    return allocate(from, random.nextBoolean(), size, size)
        .writeBytes(Noise.bytes(random.nextInt(), size));
  }

  private ByteArrayInputStream input() {
    var in = new ByteArrayInputStream(Noise.array(random.nextInt(), length()));
    effects.add(in::available);
    return in;
  }

  private ByteArrayOutputStream output() {
    var out = new ByteArrayOutputStream();
    effects.add(() -> ByteBuffer.wrap(out.toByteArray()));
    return out;
  }

  private FileChannel file() throws IOException {
    FileChannel file = side.file;
    file.truncate(FILE_SIZE).write(Noise.bytes(random.nextInt(), FILE_SIZE), 0);
    effects.add(() -> contentOf(file));
    return file.position(random.nextInt(FILE_SIZE + 20));
  }

  private static Object contentOf(FileChannel file) {
    try {
      ByteBuffer content = ByteBuffer.allocate((int) file.size());
      file.read(content, 0);
      return List.of(file.position(), content.flip());
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }
}
