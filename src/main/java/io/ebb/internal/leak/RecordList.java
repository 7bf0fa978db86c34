package io.ebb.internal.leak;

import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Some of the records of live buffers. Being listed keeps a record reachable. Thread-safe. */
final class RecordList {
  private @Nullable LeakRecord newest;

  synchronized void add(LeakRecord record) {
    record.next = newest;
    if (newest != null) {
      newest.previous = record;
    }
    newest = record;
    record.listed = true;
  }

  /** False if the record was removed before. */
  synchronized boolean remove(LeakRecord record) {
    if (!record.listed) {
      return false;
    }
    if (record.previous == null) {
      newest = record.next;
    } else {
      record.previous.next = record.next;
    }
    if (record.next != null) {
      record.next.previous = record.previous;
    }
    record.previous = null;
    record.next = null;
    record.listed = false;
    return true;
  }

  synchronized void collect(Predicate<LeakRecord> wanted, List<LeakRecord> out) {
    for (LeakRecord record = newest; record != null; record = record.next) {
      if (wanted.test(record)) {
        out.add(record);
      }
    }
  }
}
