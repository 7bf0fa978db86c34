package io.ebb.internal.control;

import io.ebb.internal.Assembly;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.WeakHashMap;

/** The allocators of this copy of Ebb. It keeps none of them alive. Any thread may call this. */
public final class Allocators {
  private static final Map<Assembly, Long> NUMBERS = new WeakHashMap<>();
  private static long made;

  private Allocators() {}

  public static synchronized void add(Assembly assembly) {
    NUMBERS.put(assembly, ++made);
  }

  /** Those that aren't closed, numbered in the order of their making. */
  static synchronized SortedMap<Long, Assembly> open() {
    SortedMap<Long, Assembly> open = new TreeMap<>();
    NUMBERS.forEach(
        (assembly, number) -> {
          if (!assembly.isClosed()) {
            open.put(number, assembly);
          }
        });
    return open;
  }
}
