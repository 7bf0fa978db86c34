package io.ebb.internal.memory.page;

/** Receives ranges of whole pages. */
public interface PageRanges {
  void accept(int firstPage, int pages);
}
