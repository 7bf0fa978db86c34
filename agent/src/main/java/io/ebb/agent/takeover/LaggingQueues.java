package io.ebb.agent.takeover;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One Netty's write queues that are behind, or lately were. It keeps none of them alive. Any thread
 * may call this, and the lock is held for no call to the application.
 */
final class LaggingQueues implements Supplier<List<Function<String, @Nullable Object>>> {
  /** These hold 1 GiB at least. One that finds no room tries again when its bytes double. */
  static final int MAX_QUEUES = 16_384;

  private static final int ADDITIONS_PER_PRUNING = 1024;

  private final List<WeakReference<Member>> members = new ArrayList<>();
  private int additions;

  /** A queue, which answers the library's questions by their {@code SharedNames}. */
  abstract static class Member implements Function<String, @Nullable Object> {
    private volatile boolean listed;

    abstract boolean isBehind();
  }

  /** Call it after the queue's bytes have grown. */
  void add(Member member) {
    if (member.listed) {
      return;
    }
    synchronized (this) {
      if (++additions % ADDITIONS_PER_PRUNING == 0) {
        prune();
      }
      if (!member.listed && members.size() < MAX_QUEUES) {
        members.add(new WeakReference<>(member));
        member.listed = true;
      }
    }
  }

  @Override
  public synchronized List<Function<String, @Nullable Object>> get() {
    prune();
    List<Function<String, @Nullable Object>> behind = new ArrayList<>();
    for (WeakReference<Member> reference : members) {
      Member member = reference.get();
      if (member != null) {
        behind.add(member);
      }
    }
    return behind;
  }

  private void prune() {
    members.removeIf(reference -> !stays(reference.get()));
  }

  private static boolean stays(@Nullable Member member) {
    if (member == null) {
      return false;
    }
    // Cleared before the bytes are read: a write that this misses then sees it, and adds the queue.
    member.listed = false;
    boolean behind = member.isBehind();
    member.listed = behind;
    return behind;
  }
}
