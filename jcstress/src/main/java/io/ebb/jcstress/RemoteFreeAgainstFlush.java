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
 * Slots go home through their heap's queue while another thread flushes caches, drains that queue
 * and refills from it.
 */
@JCStressTest
@Outcome(id = Subject.CLEAN, expect = ACCEPTABLE, desc = "Every byte and count is right.")
@Outcome(expect = FORBIDDEN, desc = "See the outcome.")
@State
public class RemoteFreeAgainstFlush {
  /** A cache holds four of these, so every second release sends a batch. */
  private static final int SIZE = 32 * 1024;

  private final Subject subject = new Subject();
  private final ByteBuf[] sent = subject.allocate(12, SIZE);
  private final ByteBuf[] live = new ByteBuf[4];

  @Actor
  public void release() {
    Subject.release(sent);
  }

  @Actor
  public void flushAndRefill() {
    for (int i = 0; i < live.length; i++) {
      live[i] = subject.allocate(SIZE);
      subject.assembly.trim();
    }
  }

  @Arbiter
  public void check(L_Result result) {
    result.r1 = subject.verdict(live);
  }
}
