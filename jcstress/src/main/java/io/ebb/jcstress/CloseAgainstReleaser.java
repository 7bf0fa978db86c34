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

/** The close meets a sweep that has caches and chunks out of circulation. */
@JCStressTest
@Outcome(id = Subject.CLEAN, expect = ACCEPTABLE, desc = "Every byte and count is right.")
@Outcome(expect = FORBIDDEN, desc = "See the outcome.")
@State
public class CloseAgainstReleaser {
  private final Subject subject = new Subject();
  private final ByteBuf live = subject.allocate(8192);

  public CloseAgainstReleaser() {
    Subject.release(subject.allocate(8192), subject.allocate(300_000), subject.allocate(5 << 20));
  }

  @Actor
  public void giveBack() {
    subject.assembly.pass();
    subject.assembly.trim();
  }

  @Actor
  public void close() {
    subject.assembly.close();
  }

  @Arbiter
  public void check(L_Result result) {
    result.r1 = subject.verdict(live);
  }
}
