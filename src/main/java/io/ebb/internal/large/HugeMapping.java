package io.ebb.internal.large;

import io.ebb.internal.page.Survey;
import io.ebb.internal.space.Mapping;
import io.ebb.internal.space.Sweepable;

/** A mapping for one huge buffer at a time. Guarded by {@link HugeMappings}. */
final class HugeMapping implements Sweepable.Piece {
  /** The buffer's size, or 0 while the mapping is free. */
  int usedBytes;

  boolean withdrawn;

  private final Mapping mapping;
  private boolean needsSweep = true;

  HugeMapping(Mapping mapping) {
    this.mapping = mapping;
  }

  int size() {
    return mapping.size();
  }

  void setUsed(int size) {
    usedBytes = size;
    needsSweep = true;
  }

  @Override
  public Mapping mapping() {
    return mapping;
  }

  @Override
  public void survey(Survey survey) {
    survey.freeRange(usedBytes, mapping.mappedBytes() - usedBytes);
  }

  @Override
  public boolean needsSweep() {
    return needsSweep;
  }

  @Override
  public void setNeedsSweep(boolean needsSweep) {
    this.needsSweep = needsSweep;
  }
}
