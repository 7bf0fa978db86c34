package io.ebb.internal.leak;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Turns traces into stacks that start at the caller. Guarded by the reporter's lock. */
final class Stacks {
  private static final int MAX_FRAMES = 24;
  private static final int MAX_SHARED = 1024;

  private static final List<String> OWN_PREFIXES =
      List.of("io.ebb.internal.buffer.", "io.ebb.internal.leak.Leak", "io.netty.buffer.Abstract");
  private static final List<String> OWN_CLASSES =
      List.of(
          "io.ebb.AbstractEbbAllocator",
          "io.ebb.BufferScope",
          "io.ebb.EbbAllocator",
          "io.ebb.LenientAllocator");

  /** A leak has many records and one stack, so they share it. */
  private final Map<List<StackTraceElement>, List<StackTraceElement>> shared = new HashMap<>();

  List<StackTraceElement> fromCaller(Throwable trace) {
    List<StackTraceElement> stack =
        Arrays.stream(trace.getStackTrace()).dropWhile(Stacks::isOwn).limit(MAX_FRAMES).toList();
    if (shared.size() == MAX_SHARED) {
      shared.clear();
    }
    return shared.computeIfAbsent(stack, first -> first);
  }

  private static boolean isOwn(StackTraceElement frame) {
    String name = frame.getClassName();
    return OWN_CLASSES.contains(name) || OWN_PREFIXES.stream().anyMatch(name::startsWith);
  }
}
