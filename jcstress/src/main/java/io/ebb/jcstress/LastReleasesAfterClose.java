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

/** Of the two last releases after a close, at least one sees that nothing is live. */
@JCStressTest
@Outcome(id = Subject.CLEAN, expect = ACCEPTABLE, desc = "Every byte and count is right.")
@Outcome(expect = FORBIDDEN, desc = "See the outcome.")
@State
public class LastReleasesAfterClose {
  private final Subject subject = new Subject();
  private final ByteBuf slot = subject.allocate(64);
  private final ByteBuf other = subject.allocate(64);

  public LastReleasesAfterClose() {
    subject.assembly.close();
  }

  @Actor
  public void first() {
    slot.release();
  }

  @Actor
  public void second() {
    other.release();
  }

  @Arbiter
  public void check(L_Result result) {
    result.r1 = subject.verdict();
  }
}
