package io.ebb.contract;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.util.ByteProcessor;
import io.netty.util.IllegalReferenceCountException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** After the last release, a buffer and its views can't reach the memory's next owner. */
@SuppressWarnings("deprecation") // Swapped buffers are part of the contract.
class AfterReleaseTest extends ContractTest {
  /** These touch no bytes, and Netty's own buffers answer them after a release as well. */
  private static final Pattern BOOKKEEPING =
      Pattern.compile(
          "alloc|arrayOffset|asByteBuf|asReadOnly|clear|has(Array|MemoryAddress)|is[A-Z].*|max.*"
              + "|nioBufferCount|order|(read|writ)ableBytes|refCnt|touch|unwrap"
              + "|.*(eaderIndex|riterIndex)|setIndex");

  @ParameterizedTest
  @MethodSource("everyTier")
  void everyUseThrows(boolean direct, int size, @TempDir Path folder) throws Exception {
    ByteBuf root = allocate(direct, size).writeZero(64);
    List<ByteBuf> views =
        List.of(
            root,
            root.slice(0, 128).writerIndex(64),
            root.duplicate(),
            root.order(ByteOrder.LITTLE_ENDIAN));
    root.release();
    canaries.add(direct, size);

    ByteBuf other = UNPOOLED.heapBuffer(64).writeZero(32);
    try (FileChannel file = FileChannel.open(folder.resolve("file"), CREATE, READ, WRITE)) {
      for (Method method : methodsOf(ByteBuf.class)) {
        for (ByteBuf view : views) {
          if (reachesMemory(method, direct, view.unwrap() == null)) {
            other.setIndex(0, method.getName().equals("equals") ? 64 : 32);
            Object[] arguments =
                IntStream.range(0, method.getParameterCount())
                    .mapToObj(i -> argument(method.getParameterTypes()[i], 1 + i, other, file))
                    .toArray();
            assertThatThrownBy(() -> method.invoke(view, arguments), "%s on %s", method, view)
                .as("%s on %s", method, view)
                .hasCauseInstanceOf(IllegalReferenceCountException.class);
          }
        }
      }
    }
    other.release();
  }

  private static boolean reachesMemory(Method method, boolean direct, boolean isRoot) {
    return switch (method.getName()) {
      case "array" -> !direct;
      case "memoryAddress" -> direct;
      case "toString" -> method.getParameterCount() > 0;
      case "capacity" -> method.getParameterCount() > 0 && isRoot;
      default -> !BOOKKEEPING.matcher(method.getName()).matches();
    };
  }

  private static Object argument(Class<?> type, int number, ByteBuf other, FileChannel file) {
    return switch (type.getSimpleName()) {
      case "boolean" -> true;
      case "byte" -> (byte) 1;
      case "int", "long", "float", "double" -> number;
      case "Charset" -> UTF_8;
      case "CharSequence" -> "text";
      case "ByteProcessor" -> ByteProcessor.FIND_LF;
      case "byte[]" -> new byte[16];
      case "ByteBuffer" -> ByteBuffer.allocate(16);
      case "ByteBuf", "Object" -> other;
      case "InputStream" -> new ByteArrayInputStream(new byte[16]);
      case "OutputStream" -> new ByteArrayOutputStream();
      default -> file;
    };
  }

  @ParameterizedTest
  @MethodSource("everyTier")
  void aReleasedBufferIsNeitherSourceNorDestination(boolean direct, int size) {
    ByteBuf released = allocate(direct, size).writeZero(64);
    List<ByteBuf> views = List.of(released, released.slice(), released.duplicate());
    released.release();
    canaries.add(direct, size);

    for (ByteBuf live :
        List.of(allocate(true, 64), allocate(false, 64), UNPOOLED.directBuffer(64))) {
      for (ByteBuf view : views) {
        assertThatThrownBy(() -> live.getBytes(0, view, 0, 64))
            .isInstanceOf(IllegalReferenceCountException.class);
        assertThatThrownBy(() -> live.setBytes(0, view, 0, 64))
            .isInstanceOf(IllegalReferenceCountException.class);
      }
      live.release();
    }
  }

  @ParameterizedTest
  @MethodSource("everyTier")
  void aLateSecondReleaseLeavesTheNewOwnerUnharmed(boolean direct, int size) {
    ByteBuf first = allocate(direct, size);
    ByteBuf slice = first.slice();
    first.release();
    ByteBuf owner = canaries.add(direct, size);

    assertThatThrownBy(first::release).isInstanceOf(IllegalReferenceCountException.class);
    assertThatThrownBy(slice::release).isInstanceOf(IllegalReferenceCountException.class);
    assertThatThrownBy(first::retain).isInstanceOf(IllegalReferenceCountException.class);

    assertThat(owner.refCnt()).isOne();
    assertThat(allocator.metric().liveBuffers()).isOne();
    allocate(direct, size).writeZero(size).release(); // It would get the owner's memory.
  }

  @ParameterizedTest
  @MethodSource("everyTier")
  void readOnlyViewsAndCompositesThrowToo(boolean direct, int size) {
    ByteBuf root = allocate(direct, size).writeZero(64);
    List<ByteBuf> views =
        List.of(root.asReadOnly(), allocator.compositeBuffer().addComponent(true, root));
    root.release();
    canaries.add(direct, size);

    for (ByteBuf view : views) {
      List<Runnable> uses =
          List.of(
              () -> view.getLong(0),
              view::readInt,
              view::nioBuffer,
              () -> view.toString(UTF_8),
              () -> view.getBytes(0, new byte[8]));
      for (Runnable use : uses) {
        assertThatThrownBy(use::run).isInstanceOf(IllegalReferenceCountException.class);
      }
    }
  }
}
