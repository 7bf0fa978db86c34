package io.ebb.internal.os;

/** The checks on sizes and page ranges that every {@link Os} makes. */
final class Pages {
  /** The page size of an {@link Os} that has no pages of its own. */
  static final int NOMINAL_SIZE = 4096;

  private Pages() {}

  /** How many pages {@code bytes} bytes take. */
  static int covering(int bytes, int pageSize) {
    return (int) ((bytes + (long) pageSize - 1) / pageSize);
  }

  static void checkSize(int size) {
    if (size < 0) {
      throw new IllegalArgumentException("size: " + size + " (expected: >= 0)");
    }
    if (size > Os.MAX_REGION_SIZE) {
      throw new OutOfMemoryError(
          "Can't map " + size + " bytes: the JVM's buffers end at " + Os.MAX_REGION_SIZE);
    }
  }

  static void checkRange(Region region, int firstPage, int pages, int pageSize) {
    int total = covering(region.size(), pageSize);
    if (firstPage < 0 || pages < 0 || pages > total - firstPage) {
      throw new IllegalArgumentException(
          pages + " pages from page " + firstPage + " don't lie in a region of " + total);
    }
  }
}
