package io.ebb.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.BufferScope;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every method of {@link ByteBufAllocator}, with every mix of edge values, against Netty's. */
class AllocatorContractTest extends ContractTest {
  private static final int[] SIZES = {Integer.MIN_VALUE, -1, 0, 1, 64, 65, 64 * KIB + 1};
  private static final int[] MAXIMA = {-1, 0, 1, 64, 4 * MIB + 1, Integer.MAX_VALUE};

  static List<Method> methods() {
    return methodsOf(ByteBufAllocator.class).stream()
        .filter(method -> !method.getName().equals("isDirectBufferPooled"))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("methods")
  void answersAsNettyDoes(Method method) throws Exception {
    try (BufferScope scope = allocator.openScope("contract")) {
      for (Object[] arguments : argumentsFor(method)) {
        Object expected = outcome(UNPOOLED, method, arguments);
        for (ByteBufAllocator ebb : List.of(allocator, scope, scope.lenient())) {
          assertThat(outcome(ebb, method, arguments))
              .as("%s of %s", Arrays.toString(arguments), ebb)
              .isEqualTo(expected);
        }
      }
    }
  }

  @Test
  void transportsSeeNoReasonToCopy() {
    assertThat(allocator.isDirectBufferPooled()).isTrue();
    ByteBuf buffer = allocator.ioBuffer();
    assertThat(buffer.isContiguous()).isTrue();
    buffer.release();
  }

  private static List<Object[]> argumentsFor(Method method) {
    assertThat(method.getParameterTypes()).hasSizeLessThan(3).allMatch(type -> type == int.class);
    List<Object[]> calls = new ArrayList<>();
    for (int size : SIZES) {
      for (int max : MAXIMA) {
        calls.add(Arrays.copyOf(new Object[] {size, max}, method.getParameterCount()));
      }
    }
    return calls;
  }

  private Object outcome(ByteBufAllocator from, Method method, Object[] arguments)
      throws IllegalAccessException {
    Object result;
    try {
      result = method.invoke(from, arguments);
    } catch (InvocationTargetException e) {
      return e.getCause().getClass();
    }
    if (!(result instanceof ByteBuf buffer)) {
      return result;
    }
    List<Object> facts = new ArrayList<>(Side.indexes(buffer));
    facts.add(
        buffer instanceof CompositeByteBuf composite ? composite.maxNumComponents() : "plain");
    // Without Unsafe, Netty's buffer() may be on the heap. Ebb's never is.
    if (from != UNPOOLED && buffer.maxCapacity() > 0) {
      boolean heap = method.getName().toLowerCase(Locale.ROOT).contains("heap");
      assertThat(buffer.writeByte(1).isDirect()).isEqualTo(!heap);
      assertThat(buffer.alloc()).isSameAs(from);
    }
    buffer.release();
    return facts;
  }
}
