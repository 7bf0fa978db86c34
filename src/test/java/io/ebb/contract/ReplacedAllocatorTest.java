package io.ebb.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.lang.reflect.Field;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * Under the agent, random calls give what they give on the allocator that was asked. {@code
 * scripts/matrix} runs this, with Netty's leak detection and its recycler off.
 */
@EnabledIfSystemProperty(named = "contract.agent", matches = "true")
class ReplacedAllocatorTest {
  @Nested
  class Pooled extends WithAndWithoutEbb {
    Pooled() {
      super("io.netty.buffer.PooledByteBufAllocator");
    }
  }

  @Nested
  class Adaptive extends WithAndWithoutEbb {
    Adaptive() {
      super("io.netty.buffer.AdaptiveByteBufAllocator");
    }
  }

  abstract static class WithAndWithoutEbb extends ComparisonTest {
    private final String className;
    private ByteBufAllocator served;
    private ByteBufAllocator leftAlone;

    WithAndWithoutEbb(String className) {
      this.className = className;
    }

    @BeforeEach
    void makeBothAllocators() throws ReflectiveOperationException {
      if (ByteBuf.class.getResource("/" + className.replace('.', '/') + ".class") == null) {
        abort("This Netty has no " + className);
      }
      Class<?> type = Class.forName(className);
      served = (ByteBufAllocator) type.getConstructor().newInstance();
      leftAlone = (ByteBufAllocator) type.getConstructor().newInstance();
      for (String name : List.of("ebb$direct", "ebb$heap")) {
        Field maker = type.getDeclaredField(name);
        maker.setAccessible(true);
        maker.set(leftAlone, leftAlone);
      }
      for (boolean direct : List.of(true, false)) {
        assertThat(classOfABuffer(served, direct)).startsWith("io.ebb.");
        assertThat(classOfABuffer(leftAlone, direct)).startsWith("io.netty.");
      }
    }

    private static String classOfABuffer(ByteBufAllocator from, boolean direct) {
      ByteBuf buffer = allocate(from, direct, 1, 1);
      buffer.release();
      return buffer.getClass().getName();
    }

    @Override
    ByteBufAllocator subject() {
      return served;
    }

    @Override
    ByteBufAllocator judge() {
      return leftAlone;
    }
  }
}
