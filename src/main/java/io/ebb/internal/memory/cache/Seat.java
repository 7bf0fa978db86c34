package io.ebb.internal.memory.cache;

import io.ebb.internal.memory.small.Arena;
import org.jspecify.annotations.Nullable;

/** What outlives a cache, and passes to the next one: its arena and its counts. */
final class Seat {
  final Arena arena;
  final Counts counts = new Counts();

  /** Null while the seat is vacant. */
  volatile @Nullable ThreadCache cache;

  /** Whose it is, for the dump. */
  volatile String name = "";

  Seat(Arena arena) {
    this.arena = arena;
  }
}
