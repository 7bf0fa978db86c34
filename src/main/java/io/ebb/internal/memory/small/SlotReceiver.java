package io.ebb.internal.memory.small;

/** Where an arena puts the slots that it hands out. */
public interface SlotReceiver {
  /** Adds a slot if there is room for it. */
  boolean offer(long slot);

  /** Adds neighbouring slots that were asked for, so that the lowest is used first. */
  void addStretch(long first, int slotSize, int count);

  boolean hasSlot(int sizeClass);
}
