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

/** Requests that passed the check for a close just before it get buffers that work. */
@JCStressTest
@Outcome(id = Subject.CLEAN, expect = ACCEPTABLE, desc = "Every byte and count is right.")
@Outcome(expect = FORBIDDEN, desc = "See the outcome.")
@State
public class CloseAgainstAllocation {
  private final Subject subject = new Subject();
  private final ByteBuf[] live = new ByteBuf[3];

  public CloseAgainstAllocation() {
    Subject.release(subject.allocate(8192), subject.allocate(300_000), subject.allocate(5 << 20));
  }

  @Actor
  public void allocate() {
    live[0] = subject.allocate(8192);
    live[1] = subject.allocate(300_000);
    live[2] = subject.allocate(5 << 20);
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
