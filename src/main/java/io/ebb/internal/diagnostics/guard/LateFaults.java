package io.ebb.internal.diagnostics.guard;

/**
 * Java 17 doesn't throw a stale view's {@code InternalError} at the access, but whenever the thread
 * next needs the JVM's runtime. That could be halfway through a change to the guard's structures.
 */
final class LateFaults {
  /** Not final: a compiler that knew the length would allocate without the runtime. */
  @SuppressWarnings("FieldCanBeFinal")
  private static int zero;

  private LateFaults() {}

  /** Throws now the error, if any, that this thread has coming. */
  static void deliver() {
    // Native methods don't deliver it, but a two-dimensional array does, compiled or not.
    byte[][] unused = new byte[zero][zero];
  }
}
