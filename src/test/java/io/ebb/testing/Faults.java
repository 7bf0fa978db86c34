package io.ebb.testing;

/** Tells whether touching memory faults. */
public final class Faults {
  private static int zero;

  private Faults() {}

  public static boolean faults(Runnable access) {
    try {
      access.run();
      // Java 17 throws only when the thread next needs the JVM's runtime, as it does for this.
      byte[][] unused = new byte[zero][zero];
      return false;
    } catch (InternalError fault) {
      return true;
    }
  }
}
