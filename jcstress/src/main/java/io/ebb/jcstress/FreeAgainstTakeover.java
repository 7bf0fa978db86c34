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

/** Blocks are freed and grown in a chunk while another list takes that chunk over. */
@JCStressTest
@Outcome(id = Subject.CLEAN, expect = ACCEPTABLE, desc = "Every byte and count is right.")
@Outcome(expect = FORBIDDEN, desc = "See the outcome.")
@State
public class FreeAgainstTakeover {
  private final Subject subject = new Subject();
  private final ByteBuf[] blocks = subject.allocate(24, 100_000);
  private final ByteBuf[] live = new ByteBuf[2];

  @Actor
  public void free() {
    for (int i = 1; i < blocks.length; i++) {
      blocks[i].capacity(90_000).capacity(100_000).release();
    }
  }

  @Actor
  public void takeOver() {
    live[0] = subject.allocate(64); // The first bitmap chunk needs a buddy chunk.
    live[1] = subject.allocate(200_000);
  }

  @Arbiter
  public void check(L_Result result) {
    result.r1 = subject.verdict(blocks[0], live[0], live[1]);
  }
}
