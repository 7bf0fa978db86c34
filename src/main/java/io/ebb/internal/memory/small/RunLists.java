package io.ebb.internal.memory.small;

import org.jspecify.annotations.Nullable;

/**
 * An arena's runs that can hand out a slot, in one list for each size class.
 *
 * <p>Runs join at the tail and serve from the head, so a run that has begun to empty gets time to
 * finish. Guarded by the arena's lock.
 */
final class RunLists {
  private final @Nullable Run[] heads = new Run[SizeClasses.COUNT];
  private final @Nullable Run[] tails = new Run[SizeClasses.COUNT];

  @Nullable Run first(int sizeClass) {
    return heads[sizeClass];
  }

  /** Adds or removes a run, as its state now asks. */
  void update(Run run) {
    boolean usable = !run.isFull() && !run.withdrawn;
    if (!usable) {
      remove(run);
    } else if (!run.listed) {
      append(run);
    }
  }

  private void append(Run run) {
    Run tail = tails[run.sizeClass()];
    if (tail == null) {
      heads[run.sizeClass()] = run;
    } else {
      tail.next = run;
    }
    run.previous = tail;
    run.listed = true;
    tails[run.sizeClass()] = run;
  }

  void remove(Run run) {
    if (!run.listed) {
      return;
    }
    if (run.previous == null) {
      heads[run.sizeClass()] = run.next;
    } else {
      run.previous.next = run.next;
    }
    if (run.next == null) {
      tails[run.sizeClass()] = run.previous;
    } else {
      run.next.previous = run.previous;
    }
    run.previous = null;
    run.next = null;
    run.listed = false;
  }
}
