package io.ebb.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.contract.ForeignBuffers.Kind;
import io.ebb.contract.ForeignBuffers.Specimen;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.ReplayingDecoder;
import java.io.File;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.nio.ReadOnlyBufferException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every method that takes a {@link ByteBuf}, between Ebb's buffers and each kind of Netty's. */
class ForeignBufferTest extends ContractTest {
  private static final int SIZE = ForeignBuffers.SIZE;
  private static final List<Kind> KINDS = ForeignBuffers.all();

  private static final List<Method> METHODS =
      methodsOf(ByteBuf.class).stream()
          .filter(
              method ->
                  method.getName().equals("equals")
                      || Arrays.asList(method.getParameterTypes()).contains(ByteBuf.class))
          .toList();

  /** The indexes of a call, and then its length: across components, empty, and too long. */
  private static final int[][] RANGES = {{5, 9, 70}, {0, 0, 0}, {40, 40, SIZE - 39}};

  /** The shapes of buffer on Ebb's side. */
  enum Own {
    DIRECT,
    HEAP,
    DIRECT_SLICE,
    HEAP_SLICE,
    COMPOSITE;

    Specimen make(ByteBufAllocator from) {
      boolean direct = name().startsWith("DIRECT");
      if (this == COMPOSITE) {
        ByteBuf root =
            (from == UNPOOLED ? from.compositeHeapBuffer() : from.compositeBuffer())
                .addComponents(true, part(from, true, 40), part(from, false, SIZE - 40));
        return new Specimen(root, root);
      }
      boolean sliced = name().endsWith("SLICE");
      ByteBuf root = part(from, direct, sliced ? SIZE + 6 : SIZE);
      return new Specimen(sliced ? root.slice(2, SIZE) : root, root);
    }

    private static ByteBuf part(ByteBufAllocator from, boolean direct, int size) {
      // Netty's heap buffer is the judge: its direct ones differ with Unsafe and the release.
      return allocate(from, direct && from != UNPOOLED, size, size)
          .writeBytes(Noise.bytes(1000 + size, size));
    }
  }

  @ParameterizedTest
  @EnumSource
  void ebbTakesEveryKindAsAnArgument(Own own) throws Exception {
    compareAll(own, true);
  }

  @ParameterizedTest
  @EnumSource
  void everyKindTakesEbbAsAnArgument(Own own) throws Exception {
    compareAll(own, false);
  }

  private void compareAll(Own own, boolean ebbIsCalled) throws Exception {
    assertThat(METHODS).hasSizeGreaterThanOrEqualTo(14);
    List<String> faults = new ArrayList<>();
    for (Kind kind : KINDS) {
      for (Method method : METHODS) {
        boolean takesARange = method.getParameterCount() > 1;
        for (int[] range : takesARange ? RANGES : Arrays.copyOf(RANGES, 1)) {
          Trial trial = new Trial(own, kind, method, range, ebbIsCalled);
          Outcome actual = trial.run(allocator);
          Outcome expected = trial.run(UNPOOLED);
          if (!trial.accepts(actual, expected)) {
            faults.add(trial + ": " + actual + ", but with Netty's buffer " + expected);
          }
        }
      }
    }
    assertThat(faults.stream().limit(12)).as("the first of %d faults", faults.size()).isEmpty();
  }

  /** What a call returned or threw, and the indexes and bytes of both buffers afterwards. */
  private record Outcome(Object result, List<Integer> indexes, ByteBuffer own, ByteBuffer foreign) {
    boolean failed() {
      return result instanceof Class;
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Trial(Own own, Kind kind, Method method, int[] range, boolean ebbIsCalled) {
    Outcome run(ByteBufAllocator from) throws IllegalAccessException {
      try (Specimen ours = own.make(from);
          Specimen theirs = kind.make()) {
        ByteBuf called = (ebbIsCalled ? ours : theirs).buffer();
        ByteBuf argument = (ebbIsCalled ? theirs : ours).buffer();
        if (copies()) {
          ByteBuf destination = fillsArgument() ? argument : called;
          ByteBuf source = fillsArgument() ? called : argument;
          if (destination.capacity() > 0 && !ForeignBuffers.isReplaying(destination)) {
            destination.setIndex(1, 4);
          }
          if (source.capacity() > 0) {
            source.readerIndex(10);
          }
        }
        Object result = invoke(called, argument);
        List<Integer> indexes =
            List.of(
                called.readerIndex(),
                called.writerIndex(),
                argument.readerIndex(),
                argument.writerIndex());
        return new Outcome(result, indexes, ours.content(), theirs.content());
      }
    }

    private Object invoke(ByteBuf called, ByteBuf argument) throws IllegalAccessException {
      Class<?>[] types = method.getParameterTypes();
      Object[] arguments = new Object[types.length];
      int next = range.length;
      for (int i = types.length - 1; i >= 0; i--) {
        arguments[i] = types[i] == int.class ? (Object) range[--next] : argument;
      }
      if (types.length == 2 && types[0] == int.class) {
        arguments[0] = range[0]; // Its one number is an index.
      }
      try {
        Object result = method.invoke(called, arguments);
        return result instanceof ByteBuf ? "a buffer" : result;
      } catch (InvocationTargetException e) {
        Throwable thrown = e.getCause();
        if (thrown instanceof OutOfMemoryError) {
          // A replaying buffer claims 2 GiB. Ebb refuses with Netty's subclass, as it should.
          return OutOfMemoryError.class;
        }
        return thrown instanceof IndexOutOfBoundsException
            ? IndexOutOfBoundsException.class
            : thrown.getClass();
      }
    }

    private boolean copies() {
      return method.getName().endsWith("Bytes");
    }

    private boolean fillsArgument() {
      return method.getName().matches("(get|read)Bytes");
    }

    boolean accepts(Outcome actual, Outcome expected) {
      boolean fillsForeign = copies() && fillsArgument() == ebbIsCalled;
      if (fillsForeign && kind.isReadOnly() && ebbIsCalled) {
        // With Unsafe, Netty's buffer writes through the address of a read-only one.
        return actual.foreign().equals(Noise.bytes(7, SIZE))
            && (range[2] == 0
                || actual.result() == ReadOnlyBufferException.class
                || (actual.failed() && expected.failed()));
      }
      if (copies() && range[2] == 0 && actual.failed() != expected.failed()) {
        // Netty's buffers disagree on the checks that a copy of no bytes gets.
        return (kind.isReadOnly() || kind.isReplaying()) && fillsForeign;
      }
      return actual.equals(expected);
    }

    @Override
    public String toString() {
      String call = method.getName() + "/" + method.getParameterCount() + Arrays.toString(range);
      return ebbIsCalled ? own + "." + call + " with " + kind : kind + "." + call + " with " + own;
    }
  }

  @Test
  void theKindsCoverEveryClassInNettysJar() throws Exception {
    Set<String> met = new TreeSet<>();
    for (Kind kind : KINDS) {
      try (Specimen specimen = kind.make()) {
        for (Class<?> type = specimen.buffer().getClass();
            type != null;
            type = type.getSuperclass()) {
          met.add(family(type.getName()));
        }
      }
    }
    File jar = new File(ByteBuf.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    Set<String> shipped = new TreeSet<>();
    try (JarFile classes = new JarFile(jar)) {
      for (JarEntry entry : Collections.list(classes.entries())) {
        if (entry.getName().matches("io/netty/buffer/[\\w$]*Buf\\.class")) {
          String name = entry.getName().replace('/', '.').replace(".class", "");
          Class<?> type = Class.forName(name, false, ByteBuf.class.getClassLoader());
          if (ByteBuf.class.isAssignableFrom(type) && !Modifier.isAbstract(type.getModifiers())) {
            shipped.add(family(name));
          }
        }
      }
    }
    assertThat(shipped).hasSizeGreaterThan(20).isSubsetOf(met);
  }

  /** The JVM decides which twin of a class is made. The matrix runs with Unsafe and without. */
  private static String family(String className) {
    return className
        .replaceAll(".*[.$]|Unsafe|NoCleaner", "")
        .replaceAll("(Direct|Heap)Swapped", "Swapped")
        .replace("ReadOnlyDirectByteBuf", "ReadOnlyByteBufferBuf")
        // These two only change who frees the memory.
        .replaceAll("(WrappedUnpooled|ThreadLocal)Direct", "UnpooledDirect");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aReplayingDecoderCopiesWhatHasArrived(boolean direct) {
    EmbeddedChannel channel =
        new EmbeddedChannel(
            new ReplayingDecoder<Void>() {
              @Override
              protected void decode(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
                ByteBuf frame = allocate(direct, 0);
                try {
                  out.add(frame.writeBytes(in, 8).retain());
                } finally {
                  frame.release();
                }
              }
            });
    channel.config().setAllocator(allocator);

    channel.writeInbound(allocate(true, 5).writeBytes(Noise.bytes(0, 5)));
    assertThat(channel.inboundMessages()).isEmpty();
    channel.writeInbound(Unpooled.wrappedBuffer(Noise.array(5, 3)));

    ByteBuf frame = channel.readInbound();
    assertThat(frame.nioBuffer()).isEqualTo(Noise.bytes(0, 8));
    frame.release();
    assertThat(channel.finish()).isFalse();
  }

  /** Many of Netty's buffers keep one NIO buffer for their own use, and move its position. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCopyLeavesTheOtherBuffersInternalViewAlone(boolean direct) {
    ByteBuf ours = betweenCanaries(direct, SIZE);
    for (Kind kind : KINDS) {
      try (Specimen theirs = kind.make()) {
        if (theirs.root().isContiguous() && theirs.root().capacity() > 0 && !kind.isReplaying()) {
          ByteBuffer internal = theirs.root().internalNioBuffer(1, 2);
          int position = internal.position();
          ours.setBytes(0, theirs.buffer(), 20, 30);
          if (!kind.isReadOnly()) {
            ours.getBytes(0, theirs.buffer(), 20, 30);
          }
          assertThat(List.of(internal.position(), internal.remaining()))
              .as("%s", kind)
              .containsExactly(position, 2);
        }
      }
    }
    ours.release();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void twoThreadsCopyFromOneSource(boolean direct) {
    for (Kind kind : KINDS) {
      if (kind.name().startsWith("plain")) {
        try (Specimen shared = kind.make()) {
          onTwoThreads(thread -> copyOften(kind, shared.buffer().duplicate(), 31 * thread, direct));
        }
      }
    }
  }

  private void copyOften(Kind kind, ByteBuf source, int from, boolean direct) {
    ByteBuf target = allocate(direct, 64);
    ByteBuffer expected = Noise.bytes(7 + from, 64);
    ByteBuffer seen = target.nioBuffer(0, 64);
    try {
      for (int i = 0; i < 20_000 * SCALE; i++) {
        target.setBytes(0, source, from, 64);
        if (!seen.equals(expected)) {
          throw new AssertionError("Wrong bytes from " + kind);
        }
      }
    } finally {
      target.release();
    }
  }

  private static void onTwoThreads(IntConsumer work) {
    Executor newThread = task -> new Thread(task).start();
    CompletableFuture.allOf(
            CompletableFuture.runAsync(() -> work.accept(0), newThread),
            CompletableFuture.runAsync(() -> work.accept(1), newThread))
        .join();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aViewThatIsTooLongReachesNoNeighbour(boolean direct) {
    ByteBuf ours = betweenCanaries(direct, 16);
    CompositeByteBuf careless =
        new CompositeByteBuf(UnpooledByteBufAllocator.DEFAULT, false, 4) {
          @Override
          public ByteBuffer[] nioBuffers(int index, int length) {
            return new ByteBuffer[] {ByteBuffer.allocate(length + 1)};
          }
        };
    careless.addComponents(true, Unpooled.copyLong(1), Unpooled.copyLong(2));

    assertThatThrownBy(() -> ours.setBytes(0, careless, 0, 16))
        .isInstanceOf(IndexOutOfBoundsException.class);
    careless.release();
    ours.release();
  }
}
