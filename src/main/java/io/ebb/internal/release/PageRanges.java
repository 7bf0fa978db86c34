package io.ebb.internal.release;

/** Receives ranges of whole pages. */
public interface PageRanges {
  void accept(int firstPage, int pages);
}
