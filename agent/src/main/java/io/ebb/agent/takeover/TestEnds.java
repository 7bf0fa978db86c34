package io.ebb.agent.takeover;

import io.ebb.agent.support.Privileged;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;

/**
 * Where a rewritten test says that it has passed, on its own thread. It finds {@link #INSTANCE} by
 * reflection, and fails by what this throws.
 */
public final class TestEnds implements Consumer<String> {
  public static final TestEnds INSTANCE = new TestEnds();

  /** Weak, since a build tool may drop the class loader of each suite. */
  private final Queue<WeakReference<Copy>> copies = new ConcurrentLinkedQueue<>();

  private TestEnds() {}

  void add(Copy copy) {
    copies.removeIf(gone -> gone.refersTo(null));
    copies.add(new WeakReference<>(copy));
  }

  @Override
  public void accept(String test) {
    List<String> failures = new ArrayList<>();
    for (WeakReference<Copy> reference : copies) {
      Copy copy = reference.get();
      if (copy != null) {
        Privileged.run(() -> failures.addAll(copy.failuresOf(test)));
      }
    }
    if (!failures.isEmpty()) {
      throw new AssertionError(
          "Ebb fails this test, as io.ebb.failOnLeak asks.\n\n" + String.join("\n\n", failures));
    }
  }
}
