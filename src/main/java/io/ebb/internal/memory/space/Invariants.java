package io.ebb.internal.memory.space;

/** The one way in which a {@code validate} method fails. */
public final class Invariants {
  private Invariants() {}

  public static void check(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalStateException(otherwise);
    }
  }
}
