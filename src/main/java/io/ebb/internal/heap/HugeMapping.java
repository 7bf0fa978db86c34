package io.ebb.internal.heap;

import io.ebb.internal.os.Region;

/** A mapping for one huge buffer at a time. Its fields are guarded by {@link HugeMappings}. */
final class HugeMapping extends Mapping {
  /** The buffer's size, or 0 while the mapping is free. */
  int usedBytes;

  boolean withdrawn;
  boolean needsSweep;

  HugeMapping(Mappings table, int id, Region region) {
    super(table, id, region);
  }
}
