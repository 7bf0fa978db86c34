package io.ebb.internal.os;

import java.security.AccessController;
import java.security.PrivilegedAction;

/**
 * Makes Ebb's threads, which belong to the process and not to the code that happened to need them.
 */
public final class Daemon {
  private Daemon() {}

  /**
   * It inherits no thread locals, class loader or permissions, which would keep an undeployed
   * application alive. It is in the JVM's own group, where test runners don't take it for a leak.
   */
  @SuppressWarnings("removal")
  public static Thread of(String name, Runnable task) {
    PrivilegedAction<Thread> make = () -> make(name, task);
    return AccessController.doPrivileged(make);
  }

  private static Thread make(String name, Runnable task) {
    Thread thread;
    try {
      ThreadGroup group = Thread.currentThread().getThreadGroup();
      while (group.getParent() != null) {
        group = group.getParent();
      }
      thread = new Thread(group, task, name, 0, false);
      thread.setContextClassLoader(null);
    } catch (SecurityException e) {
      thread = new Thread(null, task, name, 0, false);
    }
    thread.setDaemon(true);
    return thread;
  }
}
