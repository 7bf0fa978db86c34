package io.ebb.internal.jvm;

import org.jspecify.annotations.Nullable;

/**
 * Tells whether BlockHound is at work, which takes even a spin hint on an event loop for a fault.
 * Its service for exceptions can't see a module that doesn't require it, or the agent's classes.
 */
final class BlockHound {
  /** Installing it gives this class to the boot loader. */
  private static final String RUNTIME = "reactor.blockhound.BlockHoundRuntime";

  /** It may be installed later, or have been from a loader that this one can't see. */
  private static final boolean PRESENT =
      exists("reactor.blockhound.BlockHound", BlockHound.class.getClassLoader())
          || exists(RUNTIME, null);

  private BlockHound() {}

  static boolean isInstalled() {
    return PRESENT && exists(RUNTIME, null);
  }

  private static boolean exists(String name, @Nullable ClassLoader loader) {
    try {
      Class.forName(name, false, loader);
      return true;
    } catch (ClassNotFoundException | LinkageError | SecurityException e) {
      return false;
    }
  }
}
