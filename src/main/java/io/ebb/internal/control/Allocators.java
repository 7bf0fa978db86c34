package io.ebb.internal.control;

import io.ebb.internal.Assembly;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;

/** The allocators of this copy of Ebb. It keeps none of them alive. Any thread may call this. */
public final class Allocators {
  private static final Map<Long, WeakReference<Assembly>> BY_NUMBER = new ConcurrentSkipListMap<>();
  private static final AtomicLong MADE = new AtomicLong();

  private Allocators() {}

  public static void add(Assembly assembly) {
    BY_NUMBER.values().removeIf(other -> other.refersTo(null));
    BY_NUMBER.put(MADE.incrementAndGet(), new WeakReference<>(assembly));
  }

  /** Those that aren't closed, numbered in the order of their making. */
  static SortedMap<Long, Assembly> open() {
    SortedMap<Long, Assembly> open = new TreeMap<>();
    BY_NUMBER.forEach(
        (number, reference) -> {
          Assembly assembly = reference.get();
          if (assembly != null && !assembly.isClosed()) {
            open.put(number, assembly);
          }
        });
    return open;
  }
}
