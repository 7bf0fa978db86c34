package io.ebb.agent.takeover;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One Netty's write queues that are behind, or lately were. It keeps none of them alive. Any thread
 * may call this, and none waits for another.
 */
final class LaggingQueues implements Supplier<List<Function<String, @Nullable Object>>> {
  private static final int LEAST_BETWEEN_PRUNINGS = 1024;

  private final Queue<WeakReference<Member>> members = new ConcurrentLinkedQueue<>();
  private final AtomicInteger untilPruning = new AtomicInteger(LEAST_BETWEEN_PRUNINGS);

  /** A queue, which answers the library's questions by their {@code SharedNames}. */
  abstract static class Member implements Function<String, @Nullable Object> {
    /** Its entry, if it has one. Any other entry that names it is stale. */
    private final AtomicReference<@Nullable WeakReference<Member>> entry = new AtomicReference<>();

    abstract boolean isBehind();
  }

  /** Call it after the queue's bytes have grown. */
  void add(Member member) {
    if (member.entry.get() != null) {
      return;
    }
    WeakReference<Member> entry = new WeakReference<>(member);
    if (member.entry.compareAndSet(null, entry)) {
      members.add(entry);
      if (untilPruning.decrementAndGet() == 0) {
        untilPruning.set(
            LEAST_BETWEEN_PRUNINGS + get().size()); // So that each addition pays little.
      }
    }
  }

  /** It also forgets those that have caught up. */
  @Override
  public List<Function<String, @Nullable Object>> get() {
    List<Function<String, @Nullable Object>> behind = new ArrayList<>();
    for (Iterator<WeakReference<Member>> entries = members.iterator(); entries.hasNext(); ) {
      WeakReference<Member> entry = entries.next();
      Member member = entry.get();
      if (member != null && member.entry.get() == entry && member.isBehind()) {
        behind.add(member);
        continue;
      }
      entries.remove();
      // A write may have come since, and found the entry still there.
      if (member != null && member.entry.compareAndSet(entry, null) && member.isBehind()) {
        add(member);
      }
    }
    return behind;
  }

  int size() {
    return members.size();
  }
}
