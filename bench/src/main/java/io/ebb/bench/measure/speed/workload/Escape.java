package io.ebb.bench.measure.speed.workload;

import java.util.List;

/** Makes the JIT treat a value as used and an object as escaped, at no cost. */
public final class Escape {
  /** Without these, the methods here are merely empty. JMH's own black holes work the same way. */
  public static final List<String> JVM_FLAGS =
      List.of(
          "-XX:+UnlockExperimentalVMOptions",
          "-XX:CompileCommand=quiet",
          "-XX:CompileCommand=blackhole," + Escape.class.getName() + "::consume");

  private Escape() {}

  public static void consume(Object value) {}

  static void consume(long value) {}

  static void consume(boolean value) {}
}
