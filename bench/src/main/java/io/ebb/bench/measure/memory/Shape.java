package io.ebb.bench.measure.memory;

import java.util.List;

/** A series of waves that an allocator may not expect. Sizes are log-uniform in each range. */
enum Shape {
  /** On each loop in turn. One buffer in 200 outlives 12 more waves. */
  SURVIVORS(1, true, "512-16k"),
  /** The same on two loops at once, and then on the next two. */
  PAIRS(2, true, "512-16k"),

  /** The same with no survivors, so that every wave could reuse the pages of the last. */
  ROVING(1, false, "512-16k"),

  /** On all loops, with sizes that take turns. */
  SIZES(Shape.LOOPS, false, "1k-64k", "5m-8m", "9m-16m", "17m-32m"),
  /** On two loops after another two, with slots, blocks and huge buffers that take turns. */
  TURNS(2, false, "1k-64k", "5m-8m", "128k-2m", "9m-16m"),

  /** On all loops, with tiers that take turns, and survivors among the buffers under 1 MiB. */
  TIERS(Shape.LOOPS, true, "512-4k", "1m-4m", "32k-256k"),

  /** Four buffers grow side by side, 64 KiB a write. */
  UPLOADS(1, false);

  static final int LOOPS = 8;

  final int loopsAtOnce;
  final boolean hasSurvivors;

  @SuppressWarnings("ImmutableEnumChecker") // It comes from List.of.
  final List<String> patterns;

  Shape(int loopsAtOnce, boolean hasSurvivors, String... patterns) {
    this.loopsAtOnce = loopsAtOnce;
    this.hasSurvivors = hasSurvivors;
    this.patterns = List.of(patterns);
  }
}
