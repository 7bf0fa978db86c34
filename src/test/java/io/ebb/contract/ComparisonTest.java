package io.ebb.contract;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Random calls of every {@link ByteBuf} method give what they give on Netty's unpooled buffers. */
class ComparisonTest extends ContractTest {
  private final Set<Method> succeeded = new HashSet<>();
  private FileChannel ourFile;
  private FileChannel theirFile;

  /** Whose buffers are tested. */
  ByteBufAllocator subject() {
    return allocator;
  }

  /** Whose buffers they must be like. */
  ByteBufAllocator judge() {
    return UNPOOLED;
  }

  @BeforeEach
  void openFiles(@TempDir Path folder) throws IOException {
    ourFile = FileChannel.open(folder.resolve("ebb"), CREATE, READ, WRITE);
    theirFile = FileChannel.open(folder.resolve("netty"), CREATE, READ, WRITE);
  }

  @AfterEach
  void closeFiles() throws IOException {
    ourFile.close();
    theirFile.close();
  }

  static Stream<Arguments> boundaries() {
    return bothKinds(1, 16, 128, 4 * KIB, 16 * KIB + 512, 64 * KIB, 256 * KIB, 4 * MIB);
  }

  @ParameterizedTest
  @MethodSource("boundaries")
  void aroundEachBoundary(boolean direct, int boundary) throws Exception {
    int episodes = SCALE * (boundary <= 4 * KIB ? 12 : 3);
    int steps = boundary <= 64 * KIB ? 120 : boundary < MIB ? 60 : 12;
    for (int i = 0; i < episodes; i++) {
      plainEpisode(i, direct, boundary - 1 + i % 3, steps);
    }
  }

  @Test
  void composites() throws Exception {
    for (int i = 0; i < 40 * SCALE; i++) {
      long seed = SEED + i;
      episode("composite", seed, 120, from -> composite(from, new Random(seed)));
    }
  }

  @Test
  void everyMethodOfByteBufIsCompared() throws Exception {
    Set<Method> wanted = new HashSet<>(Episode.METHODS);
    if (!hasAddress()) {
      wanted.remove(ByteBuf.class.getMethod("memoryAddress"));
    }
    for (int i = 0; i < 1000 && !succeeded.containsAll(wanted); i++) {
      plainEpisode(i, i % 2 == 0, 100, 120);
    }
    assertThat(wanted).hasSizeGreaterThan(190).isSubsetOf(succeeded);
  }

  private static boolean hasAddress() {
    ByteBuf probe = UNPOOLED.directBuffer(1);
    boolean answer = probe.hasMemoryAddress();
    probe.release();
    return answer;
  }

  private void plainEpisode(int number, boolean direct, int size, int steps) throws Exception {
    long seed = new Random(SEED + 1_000_003L * number).nextLong() + 2L * size + (direct ? 1 : 0);
    int max = number % 4 == 3 ? size + 5 : Math.min(4 * size + 300, 5 * MIB);
    canaries.add(direct, size);
    episode(
        (direct ? "direct " : "heap ") + size,
        seed,
        steps,
        from ->
            allocate(from, direct, size, max)
                .writeBytes(Noise.bytes(number, size))
                .writerIndex(number % 2 == 0 ? size : size / 2));
  }

  private static ByteBuf composite(ByteBufAllocator from, Random random) {
    int maxParts = 2 + random.nextInt(6);
    CompositeByteBuf composite =
        random.nextBoolean()
            ? from.compositeDirectBuffer(maxParts)
            : from.compositeHeapBuffer(maxParts);
    for (int parts = 1 + random.nextInt(4); parts > 0; parts--) {
      int size = 2 + random.nextInt(60);
      ByteBuf part = allocate(from, random.nextBoolean(), size, size);
      part.writeBytes(Noise.bytes(random.nextInt(), size));
      composite.addComponent(true, random.nextBoolean() ? part : part.slice(1, size - 1));
    }
    return composite;
  }

  private void episode(String name, long seed, int steps, Function<ByteBufAllocator, ByteBuf> root)
      throws Exception {
    Side ebb = new Side(subject(), ourFile, root.apply(subject()), judge() != UNPOOLED);
    canaries.add(ebb.root.isDirect(), ebb.root.capacity());
    Side netty = new Side(judge(), theirFile, root.apply(judge()), judge() != UNPOOLED);
    new Episode(ebb, netty, canaries, new Random(seed), succeeded)
        .run(name + " with seed " + seed, steps);
  }
}
