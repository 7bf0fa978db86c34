package io.ebb.agent.support;

import java.security.AccessController;
import java.security.PrivilegedAction;

/** Runs the agent's work with the agent's permissions, whichever application's call led to it. */
public final class Privileged {
  private Privileged() {}

  @SuppressWarnings("removal")
  public static void run(Runnable work) {
    PrivilegedAction<Boolean> action =
        () -> {
          work.run();
          return true;
        };
    AccessController.doPrivileged(action);
  }
}
