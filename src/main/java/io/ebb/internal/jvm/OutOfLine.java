package io.ebb.internal.jvm;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/**
 * A call that the JIT can't inline, for a step down from one layer to the next.
 *
 * <p>In a burst, the slow paths are hot, and HotSpot would compile every layer into {@code
 * release()}. On Java 17 that makes 48 KiB of code, with 30 MiB of scratch memory that {@code
 * malloc} keeps. Keep each instance in a constant: the call itself then needs no Java heap.
 */
public final class OutOfLine<T, A> {
  /** The method behind the call. */
  public interface Step<T, A> {
    long run(T target, A argument, int x, int y);
  }

  /** The JVM links a handle on its first call, and generates code for it on its 128th. */
  private static final int CALLS_THAT_NEED_HEAP = 130;

  @SuppressWarnings("FieldCanBeFinal") // The JIT would see through a constant.
  private static MethodHandle invoker = findRun();

  static {
    OutOfLine<String, String> nothing = new OutOfLine<>((target, argument, x, y) -> 0);
    for (int i = 0; i < CALLS_THAT_NEED_HEAP; i++) {
      nothing.call("", "");
    }
  }

  private final Step<T, A> step;

  /** Give each step a lambda of its own: steps behind a shared adapter are compiled as one. */
  public OutOfLine(Step<T, A> step) {
    this.step = step;
  }

  private static MethodHandle findRun() {
    MethodType type =
        MethodType.methodType(long.class, Object.class, Object.class, int.class, int.class);
    try {
      return MethodHandles.lookup().findVirtual(Step.class, "run", type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("A class can't reach its own member", e);
    }
  }

  public long call(T target, A argument) {
    return call(target, argument, 0, 0);
  }

  public long call(T target, A argument, int x, int y) {
    try {
      return (long) invoker.invokeExact(step, (Object) target, (Object) argument, x, y);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable checked) {
      throw new AssertionError(checked);
    }
  }
}
