package io.ebb.agent.support;

import java.security.AccessController;
import java.security.PrivilegedAction;
import org.jspecify.annotations.Nullable;

/** Starts daemon threads that keep nothing of the application which happened to cause them. */
public final class Daemons {
  private static volatile @Nullable ThreadGroup group;

  private Daemons() {}

  /**
   * Finds the JVM's own group. An application's would pin its class loader, and test runners take a
   * thread in any other for a leak.
   */
  public static void init() {
    ThreadGroup root = Thread.currentThread().getThreadGroup();
    while (root.getParent() != null) {
      root = root.getParent();
    }
    group = root;
  }

  /** Starts a thread that may outlive the caller's application. */
  public static Thread start(String name, Runnable task) {
    return start(name, task, null);
  }

  /** Starts a brief thread, which finds the caller's log manager and MBean server builder. */
  public static Thread startInCallersContext(String name, Runnable task) {
    return start(name, task, Thread.currentThread().getContextClassLoader());
  }

  // Before Java 24, a new thread holds the class loader of each frame that led to it.
  @SuppressWarnings("removal")
  private static Thread start(String name, Runnable task, @Nullable ClassLoader context) {
    PrivilegedAction<Thread> start =
        () -> {
          Thread thread = new Thread(group, task, name, 0, false);
          thread.setContextClassLoader(context);
          thread.setDaemon(true);
          thread.start();
          return thread;
        };
    return AccessController.doPrivileged(start);
  }
}
