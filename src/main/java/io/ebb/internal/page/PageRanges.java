package io.ebb.internal.page;

/** Receives ranges of whole pages. */
public interface PageRanges {
  void accept(int firstPage, int pages);
}
