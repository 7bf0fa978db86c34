package io.ebb.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.L_Result;

/** The same addresses hold slots, blocks and a huge buffer by turns, while their pages go back. */
@JCStressTest
@Outcome(
    id = Subject.RACED,
    expect = ACCEPTABLE,
    desc = "Each tier allocated during a system call of the sweep.")
@Outcome(id = Subject.CLEAN, expect = ACCEPTABLE, desc = "The actors missed each other.")
@Outcome(expect = FORBIDDEN, desc = "See the outcome.")
@State
public class TierChangeAgainstSweep {
  private static final int[] SIZES = {64 << 10, 9 << 20, 3 << 20};
  private static final int ALL_TIERS = (1 << SIZES.length) - 1;

  private final LingeringOs os = new LingeringOs();
  private final Subject subject = new Subject(os);
  private final List<ByteBuf> live = new ArrayList<>();
  private volatile boolean allocating = true;

  // Only the allocating actor writes these.
  private int tiersRaced;
  private boolean lostBytes;

  @Actor
  public void changeTiers() {
    for (int round = 0; round < 96 && tiersRaced != ALL_TIERS; round++) {
      int size = SIZES[round % SIZES.length];
      if (os.runsDuringGiveBack(() -> live.addAll(List.of(subject.allocate(3, size))))) {
        tiersRaced |= 1 << (round % SIZES.length);
      }
      lostBytes |= !live.stream().allMatch(Subject::isIntact);
      live.forEach(ByteBuf::release);
      live.clear();
    }
    allocating = false;
    os.stopLingering();
  }

  @Actor
  public void sweep() {
    // Bounded, because jcstress may run the actors one after the other.
    for (int round = 0; round < 256 && allocating; round++) {
      subject.assembly.pass();
    }
  }

  @Arbiter
  public void check(L_Result result) {
    String verdict = lostBytes ? "a live buffer lost its bytes" : subject.verdict();
    result.r1 = Subject.outcome(verdict, tiersRaced == ALL_TIERS);
  }
}
