package io.ebb.internal.leak;

import io.netty.util.ResourceLeakHint;
import java.lang.ref.PhantomReference;
import java.lang.ref.ReferenceQueue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one tracked buffer. It holds only text, so nothing here keeps the buffer alive.
 * It is a phantom reference because a finalizer may yet release a weakly reachable buffer.
 */
public final class LeakRecord extends PhantomReference<Object> {
  private static final int MAX_HINT_LENGTH = 200;

  final Leakable memory;
  final int weight;
  final long allocatedAt;
  final @Nullable ScopeLedger scope;
  final RecordList list;

  // Guarded by the list's lock.
  @Nullable LeakRecord previous;
  @Nullable LeakRecord next;
  boolean listed;

  // Written by whoever has the buffer, with no ordering: a report may show the touch before.
  private @Nullable Handler handler;
  private @Nullable String hint;

  // The first becomes the second when a report needs it. Guarded by the reporter's lock.
  private @Nullable Throwable trace = new Throwable();
  private List<StackTraceElement> stack = List.of();

  LeakRecord(
      Object buffer,
      ReferenceQueue<Object> queue,
      RecordList list,
      Leakable memory,
      int weight,
      long allocatedAt,
      @Nullable ScopeLedger scope) {
    super(buffer, queue);
    this.list = list;
    this.memory = memory;
    this.weight = weight;
    this.allocatedAt = allocatedAt;
    this.scope = scope;
  }

  public void touch(Object newHint) {
    Handler newHandler = Handler.of(newHint);
    if (newHandler != null) {
      handler = newHandler;
    } else {
      String text = describe(newHint);
      hint = text.length() > MAX_HINT_LENGTH ? text.substring(0, MAX_HINT_LENGTH) + "..." : text;
    }
  }

  private static String describe(Object hint) {
    try {
      String text = hint instanceof ResourceLeakHint own ? own.toHintString() : hint.toString();
      return String.valueOf(text);
    } catch (RuntimeException e) {
      return hint.getClass().getName(); // Only sampled buffers get here: don't fail at random.
    }
  }

  @Nullable Handler handler() {
    return handler;
  }

  @Nullable String hint() {
    return hint;
  }

  List<StackTraceElement> stack(Stacks stacks) {
    if (trace != null) {
      stack = stacks.fromCaller(trace);
      trace = null;
    }
    return stack;
  }
}
