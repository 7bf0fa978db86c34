package io.ebb.internal.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.ebb.testing.Gc;
import io.netty.buffer.ByteBuf;
import java.lang.ref.WeakReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A buffer of a pooled allocator that lives long, and has any number of views. */
class SharedViewsTest {
  private final Rig rig = Rig.fake(Rig.settings().leakTracking(LeakTracking.ALL));
  private final ByteBuf root = new ServedPool(rig).directBuffer(64).writeLong(1);

  @AfterEach
  void close() {
    root.release();
    rig.close();
  }

  @Test
  void onlyItsFirstViewsHaveTheirReleasesTraced() {
    assertThat(releaseAViewTwice()).hasStackTraceContaining("last released");
    for (int i = 0; i < 100; i++) {
      root.retainedDuplicate().release();
    }

    assertThat(releaseAViewTwice().getSuppressed())
        .singleElement()
        .asString()
        .contains("allocated");
  }

  private Throwable releaseAViewTwice() {
    ByteBuf view = root.retainedDuplicate();
    view.release();
    return catchThrowable(view::release);
  }

  @Test
  void aPlainViewDoesNotKeepTheOneThatItWasCutFrom() {
    ByteBuf retained = root.retainedSlice();
    ByteBuf view = retained.slice();
    WeakReference<ByteBuf> earlier = new WeakReference<>(view);
    view = view.slice();

    Gc.until("the earlier view is collected", () -> earlier.get() == null);
    assertThat(view.release()).isTrue();
  }
}
