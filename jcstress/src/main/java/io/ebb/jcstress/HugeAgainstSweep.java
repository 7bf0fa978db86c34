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

/** Huge buffers are allocated and grown while a sweep gives back free pages of their mapping. */
@JCStressTest
@Outcome(
    id = Subject.RACED,
    expect = ACCEPTABLE,
    desc = "An allocation and a growth each fell into a system call of the sweep.")
@Outcome(id = Subject.CLEAN, expect = ACCEPTABLE, desc = "The actors missed each other.")
@Outcome(expect = FORBIDDEN, desc = "See the outcome.")
@State
public class HugeAgainstSweep {
  /** Both sizes end in the same section, which a sweep may withdraw while the buffer is live. */
  private static final int SIZE = 9 << 19;

  private static final int GROWN = 5 << 20;

  private final LingeringOs os = new LingeringOs();
  private final Subject subject = new Subject(os);
  private final long oneMapping;
  private volatile boolean allocating = true;

  // Only the allocating actor writes these.
  private ByteBuf buffer = subject.allocate(GROWN);
  private boolean allocationRaced;
  private boolean growthRaced;
  private boolean lostBytes;

  public HugeAgainstSweep() {
    oneMapping = subject.assembly.mappedBytes();
  }

  @Actor
  public void allocateAndGrow() {
    for (int round = 0; round < 256 && !(allocationRaced && growthRaced); round++) {
      buffer.release();
      allocationRaced |= races(() -> buffer = subject.allocate(SIZE));
      growthRaced |= races(() -> buffer.capacity(GROWN));
    }
    allocating = false;
    os.stopLingering();
  }

  /** Takes a step, and says whether a sweep was at work in the buffer's mapping all that time. */
  private boolean races(Runnable step) {
    boolean during =
        os.runsDuringGiveBack(
            () -> {
              step.run();
              buffer.setLong(buffer.capacity() - Long.BYTES, Subject.markOf(buffer));
            });
    lostBytes |=
        !Subject.isIntact(buffer)
            || buffer.getLong(buffer.capacity() - Long.BYTES) != Subject.markOf(buffer);
    return during && subject.assembly.mappedBytes() == oneMapping;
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
    String verdict = lostBytes ? "a live buffer lost its bytes" : subject.verdict(buffer);
    result.r1 = Subject.outcome(verdict, allocationRaced && growthRaced);
  }
}
