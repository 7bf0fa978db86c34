package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.jvm.ShortLock;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Some of the records of live buffers. Being listed keeps a record reachable.
 *
 * <p>Any thread may call this. Readers take no lock, so a report never holds up a release.
 */
final class RecordList {
  private final ShortLock lock = new ShortLock();
  private volatile @Nullable LeakRecord newest;

  void add(LeakRecord record) {
    lock.lock();
    try {
      LeakRecord older = newest;
      record.older = older;
      record.listed = true;
      if (older != null) {
        older.newer = record;
      }
      newest = record;
    } finally {
      lock.unlock();
    }
  }

  /** False if the record was removed before. */
  boolean remove(LeakRecord record) {
    lock.lock();
    try {
      if (!record.listed) {
        return false;
      }
      LeakRecord older = record.older;
      if (record.newer == null) {
        newest = older;
      } else {
        record.newer.older = older;
      }
      if (older != null) {
        older.newer = record.newer;
      }
      // Its link to the older ones stays, for a reader that stands on it now.
      record.newer = null;
      record.listed = false;
      return true;
    } finally {
      lock.unlock();
    }
  }

  /** Meets, once, every record that is listed throughout the call. */
  void collect(Predicate<LeakRecord> wanted, List<LeakRecord> out) {
    for (LeakRecord record = newest; record != null; record = record.older) {
      if (record.listed && wanted.test(record)) {
        out.add(record);
      }
    }
  }
}
