package io.ebb.internal.jvm;

import java.lang.invoke.MethodHandles;

/**
 * Gets classes ready early. An initializer that meets a full Java heap breaks its class for good.
 */
public final class Classes {
  private Classes() {}

  public static void initialize(MethodHandles.Lookup caller, Class<?>... classes) {
    try {
      for (Class<?> each : classes) {
        caller.ensureInitialized(each);
      }
    } catch (IllegalAccessException e) {
      throw new LinkageError("A class can't reach its own package", e);
    }
  }
}
