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

/**
 * An event loop refills and overflows its cache, and at last retires it, while the releaser has
 * that cache flushed and gives its arena's pages back.
 */
@JCStressTest
@Outcome(
    id = Subject.RACED,
    expect = ACCEPTABLE,
    desc = "The loop was flushed, and pages went back during one of its tasks.")
@Outcome(id = Subject.CLEAN, expect = ACCEPTABLE, desc = "The actors missed each other.")
@Outcome(expect = FORBIDDEN, desc = "See the outcome.")
@State
public class LoopAgainstReleaser {
  /** A cache holds four of these, so a step goes to the arena both ways. */
  private static final int SIZE = 32 * 1024;

  private static final int STEPS = 64;

  private final Subject subject = new Subject();
  private volatile boolean looping = true;

  // Only the loop writes these.
  private ByteBuf[] live = {};
  private int steps;
  private long cachedAfterStep;
  private boolean flushed;
  private boolean overlapped;
  private boolean lostBytes;

  @Actor
  public void loop() {
    ActorLoop.repeat(this::step);
    looping = false;
  }

  private boolean step() {
    // Only the loop has a cache, and between two steps only the releaser's task touches that.
    flushed |= subject.assembly.stats().cachedBytes() < cachedAfterStep;
    long givenBack = subject.assembly.givenBackBytes();
    ByteBuf[] old = live;
    live = subject.allocate(6, SIZE);
    for (ByteBuf buffer : old) {
      lostBytes |= !Subject.isIntact(buffer);
      buffer.release();
    }
    overlapped |= subject.assembly.givenBackBytes() > givenBack;
    cachedAfterStep = subject.assembly.stats().cachedBytes();
    return ++steps < STEPS;
  }

  @Actor
  public void giveBack() {
    // Bounded, because jcstress may run the actors one after the other.
    for (int round = 0; round < 256 && looping; round++) {
      subject.assembly.pass();
    }
  }

  @Arbiter
  public void check(L_Result result) {
    String verdict = lostBytes ? "a live buffer lost its bytes" : subject.verdict(live);
    result.r1 = Subject.outcome(verdict, flushed && overlapped);
  }
}
