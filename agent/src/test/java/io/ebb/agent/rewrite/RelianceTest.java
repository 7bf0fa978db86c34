package io.ebb.agent.rewrite;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;

class RelianceTest {
  private static List<Reliance> inAClassThatHolds(String constant) {
    ClassWriter writer = new ClassWriter(0);
    writer.visit(Opcodes.V17, 0, "their/Code", null, "java/lang/Object", null);
    writer.newConst(constant);
    return Reliance.findIn("their/Code", writer.toByteArray());
  }

  @ParameterizedTest
  @CsvSource({
    "io.netty, PooledUnsafeDirectByteBuf, true, false",
    "io.netty, PooledHeapByteBuf, false, true",
    "io.netty, PooledByteBuf, true, true",
    "io.netty, PooledSlicedByteBuf, true, true",
    // The length of this name reads as a letter.
    "org.apache.hbase.thirdparty.io.netty, PooledUnsafeDirectByteBuf, true, false"
  })
  void aNameConcernsOneNettyAndTheKindsOfItsClass(
      String root, String buffer, boolean direct, boolean heap) {
    List<Reliance> found = inAClassThatHolds(root + ".buffer." + buffer);

    assertThat(found).containsExactly(new Reliance("their.Code", root, buffer));
    assertThat(found.get(0).concerns(root, true)).isEqualTo(direct);
    assertThat(found.get(0).concerns(root, false)).isEqualTo(heap);
    assertThat(found.get(0).concerns("shaded." + root, direct)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "io.netty.buffer.PooledByteBufAllocator",
        "io.netty.buffer.PooledUnsafeDirectByteBuf$1",
        "io/netty/buffer/PooledUnsafeDirectByteBuf",
        "a message about io.netty.buffer.PooledByteBuf"
      })
  void otherMentionsAreNoReliance(String constant) {
    assertThat(inAClassThatHolds(constant)).isEmpty();
  }
}
