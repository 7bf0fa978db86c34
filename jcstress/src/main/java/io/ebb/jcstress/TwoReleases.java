package io.ebb.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LLL_Result;

/** Two releases of the last reference free once. */
@JCStressTest
@Outcome(
    id = {"freed, threw, 1", "threw, freed, 1"},
    expect = ACCEPTABLE,
    desc = "One won.")
@Outcome(expect = FORBIDDEN, desc = "Freed twice, or never.")
@State
public class TwoReleases {
  private final Counted buffer = new Counted();

  @Actor
  public void first(LLL_Result result) {
    result.r1 = buffer.release();
  }

  @Actor
  public void second(LLL_Result result) {
    result.r2 = buffer.release();
  }

  @Arbiter
  public void frees(LLL_Result result) {
    result.r3 = buffer.frees();
  }
}
