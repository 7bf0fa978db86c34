package io.ebb.testing;

/** Fills the Java heap to the last byte, and lets go of it a crumb at a time. For one thread. */
public final class Ballast {
  private final byte[][] crumbs = new byte[512][];
  private final byte[][] rest = new byte[4096][];
  private int restCount;
  private int crumbsLeft = crumbs.length;

  public Ballast() {
    for (int i = 0; i < crumbs.length; i++) {
      crumbs[i] = new byte[1024];
    }
  }

  public void fill() {
    int size = 1 << 20;
    while (size > 0) {
      try {
        rest[restCount] = new byte[size];
        restCount++;
      } catch (OutOfMemoryError full) {
        size /= 4;
      }
    }
  }

  public void dropCrumb() {
    crumbs[--crumbsLeft] = null;
  }

  public void dropAll() {
    while (restCount > 0) {
      rest[--restCount] = null;
    }
  }
}
