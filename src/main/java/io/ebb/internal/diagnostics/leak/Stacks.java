package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.jvm.OwnFrames;
import io.ebb.internal.jvm.ShortLock;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns traces into stacks that start at the caller. A leak has many records and one stack, so they
 * share it. Any thread may call this.
 */
final class Stacks {
  private static final int MAX_FRAMES = 256;
  private static final int MAX_STACKS = 4096;
  private static final int MAX_SHARED_FRAMES = 16_384;

  private final Shared<List<StackTraceElement>, CallStack> stacks = new Shared<>(MAX_STACKS);
  private final Shared<StackTraceElement, StackTraceElement> frames =
      new Shared<>(MAX_SHARED_FRAMES);

  CallStack fromCaller(Throwable trace) {
    StackTraceElement[] all = trace.getStackTrace();
    int from = 0;
    while (from < all.length && OwnFrames.include(all[from].getClassName())) {
      from++;
    }
    List<StackTraceElement> callers =
        Arrays.asList(all).subList(from, Math.min(all.length, from + MAX_FRAMES));
    CallStack stack = stacks.get(callers);
    if (stack == null) {
      stack = new CallStack(callers.stream().map(frame -> frames.share(frame, frame)).toList());
      stack = stacks.share(stack.frames(), stack);
    }
    return stack;
  }

  /** A map that starts afresh when it is full. */
  private static final class Shared<K, V> {
    private final ShortLock lock = new ShortLock();
    private final int bound;
    private Map<K, V> values = new HashMap<>();

    Shared(int bound) {
      this.bound = bound;
    }

    @Nullable V get(K key) {
      lock.lock();
      try {
        return values.get(key);
      } finally {
        lock.unlock();
      }
    }

    V share(K key, V value) {
      lock.lock();
      try {
        if (values.size() == bound) {
          values = new HashMap<>();
        }
        V earlier = values.putIfAbsent(key, value);
        return earlier != null ? earlier : value;
      } finally {
        lock.unlock();
      }
    }
  }
}
