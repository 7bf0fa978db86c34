package io.ebb.agent;

import java.lang.instrument.Instrumentation;
import org.jspecify.annotations.Nullable;

/** What {@code -javaagent} starts. Only the JVM calls this. */
public final class Agent {
  private Agent() {}

  public static void premain(@Nullable String options, Instrumentation instrumentation) {}
}
