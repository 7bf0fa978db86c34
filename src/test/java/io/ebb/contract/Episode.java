package io.ebb.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.ReadOnlyBufferException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;

/** Applies the same random calls to an Ebb buffer and to Netty's, and compares after each. */
final class Episode {
  static final List<Method> METHODS = ContractTest.methodsOf(ByteBuf.class);

  /** Most methods are simple accessors, so the ones that move memory get extra turns. */
  private static final List<Method> MOVERS =
      METHODS.stream()
          .filter(method -> method.getName().matches("capacity|ensureWritable|(.et|write)Bytes"))
          .filter(method -> method.getParameterCount() > 0)
          .toList();

  private static final List<Object> REFUSALS =
      List.of(
          ReadOnlyBufferException.class,
          IndexOutOfBoundsException.class,
          IllegalArgumentException.class);

  private final Side ebb;
  private final Side netty;
  private final Canaries canaries;
  private final Random random;
  private final Set<Method> succeeded;
  private final List<String> history = new ArrayList<>();

  Episode(Side ebb, Side netty, Canaries canaries, Random random, Set<Method> succeeded) {
    this.ebb = ebb;
    this.netty = netty;
    this.canaries = canaries;
    this.random = random;
    this.succeeded = succeeded;
  }

  void run(String name, int steps) throws IOException, IllegalAccessException {
    try {
      for (int i = 0; i < steps && ebb.root.refCnt() > 0; i++) {
        List<Method> choice = random.nextInt(4) == 0 ? MOVERS : METHODS;
        step(choice.get(random.nextInt(choice.size())));
      }
      canaries.checkAndRelease();
    } catch (AssertionError | RuntimeException e) {
      List<String> last = history.subList(Math.max(0, history.size() - 5), history.size());
      throw new AssertionError(name + ", after\n" + String.join("\n", last) + "\n" + e, e);
    } finally {
      for (ByteBuf root : List.of(ebb.root, netty.root)) {
        if (root.refCnt() > 0) {
          root.release(root.refCnt());
        }
      }
    }
  }

  private void step(Method method) throws IOException, IllegalAccessException {
    int view = random.nextBoolean() ? 0 : random.nextInt(ebb.views.size());
    long seed = random.nextLong();
    ByteBuf ours = ebb.views.get(view);
    ByteBuf theirs = netty.views.get(view);
    Operands ourOperands = new Operands(method.getParameterTypes(), ebb, ours, seed);
    Operands theirOperands = new Operands(method.getParameterTypes(), netty, theirs, seed);
    try {
      Call call = new Call(method, ours, ourOperands.values);
      if (!call.isUndefined(ebb) && !meetsAnOldPooledBug(method, theirs)) {
        history.add(ours + "." + method.getName() + Arrays.toString(ourOperands.values));
        compare(call, ourOperands, theirs, theirOperands);
      }
    } finally {
      ourOperands.release();
      theirOperands.release();
    }
  }

  /** Older releases cut that slice by the view's capacity, and not by its readable bytes. */
  private static boolean meetsAnOldPooledBug(Method method, ByteBuf theirs) {
    return theirs.getClass().getName().contains("PooledNonRetained")
        && method.getName().equals("retainedSlice")
        && method.getParameterCount() == 0;
  }

  private void compare(Call call, Operands ourOperands, ByteBuf theirs, Operands theirOperands)
      throws IllegalAccessException {
    int oldCapacity = ebb.root.capacity();
    int oldWriterIndex = theirs.writerIndex();
    int fastCapacity = ebb.root.writerIndex() + ebb.root.maxFastWritableBytes();
    boolean refusedByJavadoc = call.isOutOfRange();

    Object actual = ebb.call(call.method, call.target, ourOperands.values);
    if (refusedByJavadoc) {
      assertThat(actual).isInstanceOf(IndexOutOfBoundsException.class);
    } else if (call.hasReadOnlyDestination()) {
      // Netty's side is left as it is, so the comparisons below show that Ebb's is too.
      if (actual instanceof Throwable) {
        assertThat(typeIfThrown(actual)).isIn(REFUSALS);
      }
    } else {
      Object expected = netty.call(call.method, theirs, theirOperands.values);
      if (!call.isEmpty() || (actual instanceof Throwable) == (expected instanceof Throwable)) {
        assertSame("result", typeIfThrown(actual), typeIfThrown(expected));
      }
    }
    if (!(actual instanceof Throwable)) {
      succeeded.add(call.method);
    }
    assertSame("count", ebb.root.refCnt(), netty.root.refCnt());
    if (ebb.root.refCnt() == 0) {
      return;
    }
    followResize(call, theirs, oldCapacity, fastCapacity, oldWriterIndex);
    assertSame("buffers", ebb.state(), netty.state());
    assertSame("arguments", ourOperands.effects(), theirOperands.effects());
    if (!call.isEmpty() && !(actual instanceof Throwable)) {
      assertSame("callbacks", ourOperands.callbacks(), theirOperands.callbacks());
    }
    ebb.views.removeIf(view -> view.refCnt() == 0);
    netty.views.removeIf(view -> view.refCnt() == 0);
  }

  private void followResize(
      Call call, ByteBuf theirs, int oldCapacity, int fastCapacity, int oldWriterIndex) {
    int capacity = ebb.root.capacity();
    if (capacity > oldCapacity) {
      // Each pool grows a buffer to the end of its own size class.
      if ((capacity == fastCapacity || ebb.isUnderAgent) && call.growsAsNeeded()) {
        netty.root.capacity(capacity);
      }
      assertSame("capacity", capacity, netty.root.capacity());
      // New bytes are undefined, apart from those that the call wrote.
      adopt(oldCapacity, oldWriterIndex);
      adopt(Math.max(oldCapacity, theirs.writerIndex()), capacity);
    } else if (capacity < oldCapacity) {
      // Netty's own views would now reach freed memory. ShrinkTest covers Ebb's.
      ebb.forgetViews();
      netty.forgetViews();
    }
    if (capacity != oldCapacity && Math.max(capacity, oldCapacity) <= ContractTest.MIB) {
      canaries.add(ebb.root.isDirect(), oldCapacity);
      canaries.add(ebb.root.isDirect(), capacity);
    }
  }

  private void adopt(int from, int to) {
    if (from < to) {
      ebb.root.setBytes(from, Noise.bytes(from, to - from));
      netty.root.setBytes(from, Noise.bytes(from, to - from));
    }
  }

  private static Object typeIfThrown(Object outcome) {
    if (outcome instanceof IndexOutOfBoundsException) {
      return IndexOutOfBoundsException.class;
    }
    return outcome instanceof Throwable ? outcome.getClass() : outcome;
  }

  private static void assertSame(String what, Object actual, Object expected) {
    if (!actual.equals(expected)) {
      throw new AssertionError(
          String.format("%s: Ebb has %.300s but Netty has %.300s", what, actual, expected));
    }
  }
}
