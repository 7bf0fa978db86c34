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

/** A chunk changes lists after a sweep has listed it, and before the sweep looks at it. */
@JCStressTest
@Outcome(id = Subject.CLEAN, expect = ACCEPTABLE, desc = "Every byte and count is right.")
@Outcome(expect = FORBIDDEN, desc = "See the outcome.")
@State
public class TakeoverAgainstReleaser {
  private final Subject subject = new Subject();
  private volatile boolean allocating = true;
  private boolean lostBytes;

  @Actor
  public void allocate() {
    for (int round = 0; round < 24; round++) {
      // Slots and blocks come from different lists, which by turns need the other's chunk.
      ByteBuf buffer = subject.allocate(round % 2 == 0 ? 8192 : 4 << 20);
      lostBytes |= !Subject.isIntact(buffer);
      buffer.release();
    }
    allocating = false;
  }

  @Actor
  public void giveBack() {
    // Bounded, because jcstress may run the actors one after the other.
    for (int round = 0; round < 64 && allocating; round++) {
      subject.assembly.pass();
    }
  }

  @Arbiter
  public void check(L_Result result) {
    result.r1 = lostBytes ? "a new buffer lost its bytes" : subject.verdict();
  }
}
