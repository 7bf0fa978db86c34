package io.ebb.internal.heap;

/** The one way in which a {@code validate} method fails. */
final class Invariants {
  private Invariants() {}

  static void check(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalStateException(otherwise);
    }
  }
}
