package io.ebb.internal.space;

import io.ebb.internal.jvm.ShortLock;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a layer keeps for each mapping, or part of one, found from a handle with no lock.
 *
 * <p>An entry stays the same while any handle leads to it. So a plain read is safe for whoever has
 * such a handle: what handed it over came after the write. Any thread may call this.
 */
public final class ByMapping<T> {
  private final ShortLock lock = new ShortLock();

  // Volatile, so that a reader who meets a grown array also sees the elements copied into it.
  private volatile @Nullable Object[] entries = new Object[16];

  @SuppressWarnings("unchecked") // Only set() stores entries.
  public T get(int index) {
    return (T) Objects.requireNonNull(entries[index]);
  }

  /** Sets {@code count} entries, or fails and sets none. Clearing takes no Java heap. */
  public void set(int index, int count, @Nullable T entry) {
    lock.lock();
    try {
      if (index + count > entries.length) {
        entries = Arrays.copyOf(entries, 2 * (index + count));
      }
      Arrays.fill(entries, index, index + count, entry);
    } finally {
      lock.unlock();
    }
  }
}
