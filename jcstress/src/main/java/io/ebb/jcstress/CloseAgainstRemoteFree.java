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

/** The last buffers are released, through a cache and a queue, during the close. */
@JCStressTest
@Outcome(id = Subject.CLEAN, expect = ACCEPTABLE, desc = "Every byte and count is right.")
@Outcome(expect = FORBIDDEN, desc = "See the outcome.")
@State
public class CloseAgainstRemoteFree {
  private final Subject subject = new Subject();
  private final ByteBuf[] slots = subject.allocate(8, 32 * 1024);
  private final ByteBuf large = subject.allocate(300_000);

  @Actor
  public void release() {
    Subject.release(slots);
    large.release();
  }

  @Actor
  public void close() {
    subject.assembly.close();
  }

  @Arbiter
  public void check(L_Result result) {
    result.r1 = subject.verdict();
  }
}
