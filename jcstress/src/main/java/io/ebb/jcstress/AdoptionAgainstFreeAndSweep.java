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

/** An event loop adopts bitmap chunks, while their survivors are released and their pages swept. */
@JCStressTest
@Outcome(
    id = Subject.RACED,
    expect = ACCEPTABLE,
    desc = "A chunk was adopted between two releases.")
@Outcome(id = Subject.CLEAN, expect = ACCEPTABLE, desc = "The actors missed each other.")
@Outcome(expect = FORBIDDEN, desc = "See the outcome.")
@State
public class AdoptionAgainstFreeAndSweep {
  private static final int SIZE = 64 * 1024;
  private static final int SLOTS = 96;

  private final Subject subject = new Subject();
  private final List<ByteBuf> survivors = new ArrayList<>();
  private final List<ByteBuf> made = new ArrayList<>();
  private final long spanBytes;

  private volatile int released;
  private boolean raced;
  private boolean lostBytes;

  public AdoptionAgainstFreeAndSweep() {
    ByteBuf[] burst = subject.allocate(SLOTS, SIZE);
    for (int i = 0; i < SLOTS; i++) {
      if (i % 4 == 0) {
        survivors.add(burst[i]);
      } else {
        burst[i].release();
      }
    }
    spanBytes = subject.assembly.stats().spanBytes();
  }

  @Actor
  public void adopt() {
    ActorLoop.repeat(
        () -> {
          int before = released;
          made.add(subject.allocate(SIZE));
          // Without adoption, so many slots would need another buddy chunk.
          raced |=
              made.size() > SLOTS / 2
                  && before > 0
                  && released < SLOTS / 4
                  && subject.assembly.stats().spanBytes() <= spanBytes;
          return made.size() < SLOTS * 3 / 4;
        });
  }

  @Actor
  public void releaseAndSweep() {
    for (int i = 0; i < survivors.size(); i++) {
      lostBytes |= !Subject.isIntact(survivors.get(i));
      survivors.get(i).release();
      released = i + 1;
      subject.assembly.pass();
    }
  }

  @Arbiter
  public void check(L_Result result) {
    String verdict =
        lostBytes ? "a survivor lost its bytes" : subject.verdict(made.toArray(new ByteBuf[0]));
    result.r1 = Subject.outcome(verdict, raced);
  }
}
