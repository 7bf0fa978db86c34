package io.ebb.agent.support;

import java.lang.reflect.InvocationTargetException;

/**
 * Writes the agent's few lines to standard error. A logging framework can't be used: the agent runs
 * before the application has set one up, and in the middle of loading its classes.
 */
public final class Log {
  private Log() {}

  public static void line(String text) {
    // Names of classes and loaders are the program's, and must not start a line or steer a
    // terminal.
    System.err.println("[ebb-agent] " + text.replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]", " "));
  }

  /** Returns the heart of a failure, for a line. */
  public static String reason(Throwable failure) {
    Throwable cause = failure;
    while (cause.getCause() != null
        && (cause instanceof InvocationTargetException
            || cause instanceof ExceptionInInitializerError)) {
      cause = cause.getCause();
    }
    boolean speaksForItself =
        cause instanceof IllegalArgumentException || cause instanceof UnsupportedOperationException;
    String message = cause.getMessage();
    return speaksForItself && message != null ? message : cause.toString();
  }
}
