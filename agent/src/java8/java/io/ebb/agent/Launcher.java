package io.ebb.agent;

import java.lang.instrument.Instrumentation;

/**
 * What {@code -javaagent} starts. Only the JVM calls this.
 *
 * <p>{@code JAVA_TOOL_OPTIONS} reaches every JVM on a machine, and one that can't load its agent
 * aborts. So this class is compiled for Java 8, and it touches no other on an old JVM.
 */
public final class Launcher {
  private static final int OLDEST_JAVA = 17;

  private static boolean saidOff;

  private Launcher() {}

  public static void premain(String options, Instrumentation instrumentation) {
    if (isJavaTooOld()) {
      sayOff("it " + needsNewerJava());
      return;
    }
    try {
      String reason = Agent.start(options, instrumentation);
      if (reason != null) {
        sayOff(reason);
      }
    } catch (RuntimeException | LinkageError e) {
      sayOff("the agent failed to start: " + e);
    }
  }

  /** The agent may be listed twice. */
  private static void sayOff(String reason) {
    if (!saidOff) {
      saidOff = true;
      System.err.println("[ebb-agent] Ebb is off: " + reason);
    }
  }

  static boolean isJavaTooOld() {
    return Double.parseDouble(javaVersion()) < OLDEST_JAVA;
  }

  static String needsNewerJava() {
    return "needs Java " + OLDEST_JAVA + " or later, and this is Java " + javaVersion();
  }

  /** Such as 1.8 or 11. The JDK's own policy lets any code read it. */
  private static String javaVersion() {
    return System.getProperty("java.specification.version");
  }
}
