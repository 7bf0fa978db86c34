package io.ebb.internal.memory.small;

import io.ebb.internal.jvm.ShortLock;
import java.util.Arrays;
import org.jctools.queues.atomic.MpscAtomicArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * The slots that other threads have sent home to an arena. Any thread may call this, with no lock
 * held: a slot's chunk may have been adopted since, and then another arena's lock is needed.
 */
final class Inbox {
  private static final int BATCHES = 64;

  /** Its release store publishes a batch, and with it the last writes to those slots. */
  private final MpscAtomicArrayQueue<long[]> queue = new MpscAtomicArrayQueue<>(BATCHES);

  /** Whoever holds this is the queue's single consumer. Nobody waits for it. */
  private final ShortLock reading = new ShortLock();

  Inbox() {
    // The first offer links calls after it has claimed its cell. On a full Java heap, that cell
    // would stay empty and block the queue.
    queue.offer(new long[0]);
    poll();
  }

  /** False if the queue or the Java heap is full. A release must not fail for either. */
  boolean offer(long[] slots, int from, int to) {
    try {
      return queue.offer(Arrays.copyOfRange(slots, from, to));
    } catch (OutOfMemoryError e) {
      return false;
    }
  }

  /** Slots skip their runs if there is a receiver, and it has room. */
  void drain(Arenas arenas, @Nullable SlotReceiver receiver) {
    // Bounded, so that busy senders can't keep the caller here.
    for (int i = 0; i < BATCHES; i++) {
      long[] batch = poll();
      if (batch == null) {
        return;
      }
      int left = 0;
      for (long slot : batch) {
        if (receiver == null || !receiver.offer(slot)) {
          batch[left++] = slot;
        }
      }
      arenas.freeInRuns(batch, 0, left);
    }
  }

  private long @Nullable [] poll() {
    if (queue.isEmpty() || !reading.tryLock()) {
      return null;
    }
    try {
      return queue.relaxedPoll(); // A strict poll would spin on a sender that lost its CPU.
    } finally {
      reading.unlock();
    }
  }
}
