package io.ebb.internal.memory.buffer;

import io.ebb.internal.memory.cache.ShortPath;
import io.ebb.internal.memory.cache.ThreadCache;

/** One source's short path on one event loop. A buffer keeps its lane, to go back the same way. */
final class Lane extends ShortPath {
  final BufferSource source;
  final int directTally;
  final int heapTally;

  Lane(BufferSource source, ThreadCache cache) {
    super(cache);
    this.source = source;
    directTally = source.directTally;
    heapTally = source.heapTally;
  }
}
