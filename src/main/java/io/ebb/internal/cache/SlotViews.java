package io.ebb.internal.cache;

import io.ebb.internal.os.Region;
import io.ebb.internal.space.Handle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * The NIO views that one event loop made of slots, each for the next buffer of that slot and
 * capacity. A slot has one buffer at a time, so a view needn't be handed back, and a release does
 * nothing for this. Only the loop calls it.
 */
final class SlotViews {
  private static final int PLACE_BITS = 8;

  /** The region counts too, since another mapping may have taken over a handle's number. */
  private record Kept(Region region, long slot, ByteBuffer view) {}

  private final @Nullable Kept[] kept = new Kept[1 << PLACE_BITS];

  /** A view is kept at its second request in a row. Most slots of a backlog never come back. */
  private final int[] lastMissed = new int[1 << PLACE_BITS];

  @SuppressWarnings("ReferenceEquality")
  ByteBuffer of(Region region, long slot, int capacity) {
    int hash = (int) (slot * 0x9E3779B97F4A7C15L >>> Integer.SIZE);
    int place = hash >>> -PLACE_BITS;
    Kept old = kept[place];
    if (old != null
        && old.slot == slot
        && old.region == region
        && old.view.capacity() == capacity) {
      return old.view.clear().order(ByteOrder.BIG_ENDIAN);
    }
    ByteBuffer view = region.bytes().slice(Handle.offset(slot), capacity);
    if (lastMissed[place] == hash + capacity) {
      kept[place] = new Kept(region, slot, view);
    }
    lastMissed[place] = hash + capacity;
    return view;
  }
}
