package io.ebb.bench.measure.memory;

import java.util.List;

/** A series of waves that an allocator may not expect. Sizes are log-uniform in each range. */
enum Shape {
  /** On each loop in turn. One buffer in 200 outlives 12 more waves. */
  SURVIVORS(true, true, "512-16k"),

  /** The same with no survivors, so that every wave could reuse the pages of the last. */
  ROVING(true, false, "512-16k"),

  /** On all loops, with sizes that take turns. */
  SIZES(false, false, "1k-64k", "5m-8m", "9m-16m", "17m-32m"),

  /** On all loops, with tiers that take turns, and survivors among the buffers under 1 MiB. */
  TIERS(false, true, "512-4k", "1m-4m", "32k-256k"),

  /** Four buffers grow side by side, 64 KiB a write. */
  UPLOADS(false, false);

  final boolean roves;
  final boolean hasSurvivors;

  @SuppressWarnings("ImmutableEnumChecker") // It comes from List.of.
  final List<String> patterns;

  Shape(boolean roves, boolean hasSurvivors, String... patterns) {
    this.roves = roves;
    this.hasSurvivors = hasSurvivors;
    this.patterns = List.of(patterns);
  }
}
