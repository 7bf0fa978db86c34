package io.ebb.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LLL_Result;

/** A retain either keeps the buffer or throws. It never revives one that was freed. */
@JCStressTest
@Outcome(id = "retained, kept, 0", expect = ACCEPTABLE, desc = "The retain came first.")
@Outcome(id = "threw, freed, 1", expect = ACCEPTABLE, desc = "The release came first.")
@Outcome(expect = FORBIDDEN, desc = "A freed buffer has an owner.")
@State
public class RetainAgainstRelease {
  private final Counted buffer = new Counted();

  @Actor
  public void retain(LLL_Result result) {
    result.r1 = buffer.retain();
  }

  @Actor
  public void release(LLL_Result result) {
    result.r2 = buffer.release();
  }

  @Arbiter
  public void frees(LLL_Result result) {
    result.r3 = buffer.frees();
    if (buffer.frees() == 0) {
      buffer.release();
    }
  }
}
