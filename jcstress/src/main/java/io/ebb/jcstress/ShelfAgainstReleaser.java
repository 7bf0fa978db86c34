package io.ebb.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.netty.buffer.ByteBuf;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.L_Result;

/** Blocks come off a shelf, with slack, while a sweep empties it and takes the slack back. */
@JCStressTest
@Outcome(id = Subject.CLEAN, expect = ACCEPTABLE, desc = "Every byte and count is right.")
@Outcome(expect = FORBIDDEN, desc = "See the outcome.")
@State
public class ShelfAgainstReleaser {
  private static final int FREES_TO_OPEN_A_SHELF = 1 << 14;

  /** All samples share it, since a shelf takes long to open. With no pass, it never closes. */
  private static final Subject SUBJECT = new Subject();

  private static final ThreadLocal<Boolean> OPENED = ThreadLocal.withInitial(() -> false);

  private volatile boolean allocating = true;
  private boolean lostBytes;

  @Actor
  public void allocate() {
    for (int i = 0; !OPENED.get() && i < FREES_TO_OPEN_A_SHELF; i++) {
      SUBJECT.allocate(70_000).release();
    }
    OPENED.set(true);
    for (int size = 400_000; size > 70_000; size -= 30_000) {
      ByteBuf[] buffers = SUBJECT.allocate(2, size);
      for (ByteBuf buffer : buffers) {
        buffer.setInt(size - 4, size);
      }
      for (ByteBuf buffer : buffers) {
        lostBytes |= !Subject.isIntact(buffer) || buffer.getInt(size - 4) != size;
        buffer.release();
      }
    }
    allocating = false;
  }

  @Actor
  public void giveBack() {
    // Bounded, because jcstress may run the actors one after the other.
    for (int round = 0; round < 16 && allocating; round++) {
      SUBJECT.assembly.trim();
    }
  }

  @Arbiter
  public void check(L_Result result) {
    result.r1 = lostBytes ? "a buffer lost its bytes" : Subject.CLEAN;
  }
}
