package io.ebb.internal.diagnostics.guard;

import java.util.ArrayDeque;

/**
 * The shadows released last, whose addresses nobody may use yet. The oldest leaves first.
 *
 * <p>The journal holds a record for exactly these. The caller holds the guard's lock.
 */
final class Quarantine {
  static final int MAX_SHADOWS = 8192;
  static final long MAX_BYTES = 1L << 30;

  private final Journal journal;
  private final ArrayDeque<ShadowSpace.ShadowArea> shadows = new ArrayDeque<>(MAX_SHADOWS);
  private int oldestRecord;
  private long bytes;

  Quarantine(Journal journal) {
    this.journal = journal;
  }

  /** Always takes the shadow, even one that is over the size on its own. */
  void add(ShadowSpace.ShadowArea shadow, byte[] record) {
    while (shadows.size() == MAX_SHADOWS
        || (!shadows.isEmpty() && bytes + shadow.size() > MAX_BYTES)) {
      dischargeOldest();
    }
    int index = (oldestRecord + shadows.size()) % MAX_SHADOWS;
    journal.write(index, shadow.address(), shadow.size(), record);
    shadows.addLast(shadow);
    bytes += shadow.size();
  }

  private void dischargeOldest() {
    ShadowSpace.ShadowArea oldest = shadows.removeFirst();
    bytes -= oldest.size();
    journal.erase(oldestRecord);
    oldestRecord = (oldestRecord + 1) % MAX_SHADOWS;
    oldest.free();
  }

  void clear() {
    shadows.clear();
    bytes = 0;
  }
}
