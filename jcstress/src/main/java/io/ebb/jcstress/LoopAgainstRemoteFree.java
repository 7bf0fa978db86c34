package io.ebb.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.netty.buffer.ByteBuf;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.L_Result;

/**
 * Another thread sends an event loop's slots home, while the loop restocks from its queue and at
 * last retires its cache.
 */
@JCStressTest
@Outcome(
    id = Subject.RACED,
    expect = ACCEPTABLE,
    desc = "Slots were sent home during one of the loop's tasks.")
@Outcome(id = Subject.CLEAN, expect = ACCEPTABLE, desc = "The actors missed each other.")
@Outcome(expect = FORBIDDEN, desc = "See the outcome.")
@State
public class LoopAgainstRemoteFree {
  /** A cache holds four of these, so every second release sends a batch. */
  private static final int SIZE = 32 * 1024;

  private static final int STEPS = 32;

  private final Subject subject = new Subject();
  private final Queue<ByteBuf> sent = new ConcurrentLinkedQueue<>();
  private volatile boolean looping = true;
  private boolean lostBytes;

  // Only the loop writes these.
  private int steps;
  private boolean overlapped;

  @Actor
  public void loop() {
    ActorLoop.repeat(this::step);
    looping = false;
  }

  private boolean step() {
    long sentHome = subject.assembly.stats().direct().remoteFrees();
    for (int i = 0; i < 4; i++) {
      sent.add(subject.allocate(SIZE));
    }
    overlapped |= subject.assembly.stats().direct().remoteFrees() > sentHome;
    return ++steps < STEPS;
  }

  @Actor
  @SuppressWarnings("ThreadPriorityCheck") // The other actor may need this CPU.
  public void release() {
    // Bounded, because jcstress may run the actors one after the other.
    for (int round = 0; round < 2048 && looping; round++) {
      ByteBuf buffer = sent.poll();
      if (buffer == null) {
        Thread.yield();
      } else {
        lostBytes |= !Subject.isIntact(buffer);
        buffer.release();
      }
    }
  }

  @Arbiter
  public void check(L_Result result) {
    String verdict =
        lostBytes ? "two buffers shared a slot" : subject.verdict(sent.toArray(new ByteBuf[0]));
    result.r1 = Subject.outcome(verdict, overlapped);
  }
}
