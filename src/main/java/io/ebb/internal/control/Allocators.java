package io.ebb.internal.control;

import io.ebb.internal.core.Core;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.WeakHashMap;

/** The allocators of this copy of Ebb. It keeps none of them alive. Any thread may call this. */
public final class Allocators {
  private static final Map<Core, Long> NUMBERS = new WeakHashMap<>();
  private static long made;

  private Allocators() {}

  public static synchronized void add(Core core) {
    NUMBERS.put(core, ++made);
  }

  /** Those that aren't closed, numbered in the order of their making. */
  static synchronized SortedMap<Long, Core> open() {
    SortedMap<Long, Core> open = new TreeMap<>();
    NUMBERS.forEach(
        (core, number) -> {
          if (!core.isClosed()) {
            open.put(number, core);
          }
        });
    return open;
  }
}
