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

/** Allocations in each tier take the very pages that the releaser is giving back. */
@JCStressTest
@Outcome(id = Subject.CLEAN, expect = ACCEPTABLE, desc = "Every byte and count is right.")
@Outcome(expect = FORBIDDEN, desc = "See the outcome.")
@State
public class AllocationAgainstReleaser {
  private static final int[] SIZES = {8192, 100_000, 300_000, 5 << 20};

  private final Subject subject = new Subject();
  private final ByteBuf[] live = new ByteBuf[SIZES.length];

  /** It keeps the arena's chunk from going back whole. */
  private final ByteBuf anchor = subject.allocate(8192);

  private volatile boolean allocating = true;
  private boolean lostBytes;

  @Actor
  public void allocate() {
    for (int i = 0; i < SIZES.length; i++) {
      for (int round = 0; round < 16; round++) {
        ByteBuf buffer = subject.allocate(SIZES[i]);
        lostBytes |= !Subject.isIntact(buffer);
        buffer.release();
      }
      live[i] = subject.allocate(SIZES[i]);
    }
    allocating = false;
  }

  @Actor
  public void giveBack() {
    // Bounded, because jcstress may run the actors one after the other.
    for (int round = 0; round < 32 && allocating; round++) {
      subject.assembly.pass();
      subject.assembly.trim();
    }
  }

  @Arbiter
  public void check(L_Result result) {
    lostBytes |= !Subject.isIntact(anchor);
    anchor.release();
    result.r1 = lostBytes ? "a new buffer lost its bytes" : subject.verdict(live);
  }
}
