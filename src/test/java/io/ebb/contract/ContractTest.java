package io.ebb.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.EbbAllocator;
import io.ebb.Rig;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.provider.Arguments;

/** Gives each test an allocator made from the system properties, and checks it afterwards. */
abstract class ContractTest {
  static final int KIB = 1024;
  static final int MIB = 1024 * KIB;

  /** Multiplies the number of random episodes. */
  static final int SCALE = Integer.getInteger("contract.scale", 1);

  static final long SEED = Long.getLong("contract.seed", 1);

  static final ByteBufAllocator UNPOOLED = new UnpooledByteBufAllocator(true, true);

  final EbbAllocator allocator = new EbbAllocator();
  final Canaries canaries = new Canaries(allocator);

  @AfterEach
  final void nothingIsHarmedOrLeft() {
    try (allocator) {
      canaries.checkAndRelease();
      Rig.validate(allocator);
      assertThat(allocator.metric().liveBuffers()).as("live buffers").isZero();
      assertThat(allocator.metric().liveBytes()).as("live bytes").isZero();
    }
  }

  /** Direct and heap, with a size from each tier: two slots, two blocks and a mapping. */
  static Stream<Arguments> everyTier() {
    return bothKinds(256, 20 * KIB, 128 * KIB, 512 * KIB, 4 * MIB + 4 * KIB);
  }

  static Stream<Arguments> bothKinds(int... sizes) {
    return IntStream.of(sizes)
        .boxed()
        .flatMap(size -> Stream.of(Arguments.of(true, size), Arguments.of(false, size)));
  }

  /** The public instance methods that the Netty on the class path has, in a fixed order. */
  static List<Method> methodsOf(Class<?> type) {
    return Arrays.stream(type.getMethods())
        .filter(method -> method.getDeclaringClass() != Object.class && !method.isBridge())
        .filter(method -> !Modifier.isStatic(method.getModifiers()))
        .sorted(Comparator.comparing(Method::toString))
        .toList();
  }

  static ByteBuf allocate(ByteBufAllocator from, boolean direct, int size, int max) {
    return direct ? from.directBuffer(size, max) : from.heapBuffer(size, max);
  }

  final ByteBuf allocate(boolean direct, int size) {
    return allocate(allocator, direct, size, Integer.MAX_VALUE);
  }

  /** A buffer full of {@link Noise}, with a canary on either side. */
  final ByteBuf betweenCanaries(boolean direct, int size) {
    canaries.add(direct, size);
    ByteBuf buffer = allocate(direct, size).writeBytes(Noise.bytes(0, size));
    canaries.add(direct, size);
    return buffer;
  }
}
