package io.ebb.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.ebb.internal.memory.small.SizeClasses;
import io.ebb.testing.Loop;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CacheTest {
  private static final int MORE_THAN_A_STACK = 100;

  @Test
  void aStackThatOverflowsNeverServesTheNextSizeClass() {
    try (Rig rig = Rig.fake();
        Loop loop = new Loop()) {
      for (int sizeClass = 0; sizeClass + 1 < SizeClasses.COUNT; sizeClass++) {
        int size = SizeClasses.size(sizeClass);
        int nextSize = SizeClasses.size(sizeClass + 1);
        loop.run(
            () -> {
              List<ByteBuf> buffers =
                  Stream.generate(() -> rig.allocator.directBuffer(size))
                      .limit(MORE_THAN_A_STACK)
                      .toList();
              buffers.forEach(ByteBuf::release);

              ByteBuf next = rig.allocator.directBuffer(nextSize);
              assertThat(next.maxFastWritableBytes()).isEqualTo(nextSize);
              next.release();
            });
        rig.allocator.trim();
      }
    }
  }
}
