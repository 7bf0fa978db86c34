package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.names.SharedNames;
import io.netty.util.ResourceLeakHint;
import java.lang.ref.PhantomReference;
import java.lang.ref.ReferenceQueue;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one tracked buffer. It holds only text, so nothing here keeps the buffer alive.
 * It is a phantom reference because a finalizer may yet release a weakly reachable buffer.
 */
public final class LeakRecord extends PhantomReference<Object> {
  /**
   * What a record is about.
   *
   * @param grown whether tracking began when the buffer grew, and not when it was allocated
   */
  public record Subject(
      Leakable memory, Leakable.Kind kind, boolean grown, @Nullable ScopeLedger scope) {}

  private static final int MAX_HINT_LENGTH = 200;

  /** Past this many uses, only every power of two is traced: a shared buffer has millions. */
  private static final int USES_TRACED = 16;

  final int stripe;

  // Written under the list's lock.
  @Nullable LeakRecord newer;
  volatile @Nullable LeakRecord older;
  volatile boolean listed;

  private final Subject subject;
  private final long allocatedAt;
  private final ReferenceLog log;
  private final LeakTracker tracker;
  private final Journey journey = new Journey();
  private final @Nullable LeakTracker tracerOfUses;
  private final @Nullable String test;
  private volatile double weight;

  // Written by whoever has the buffer, with no ordering: a report may show the touch before.

  private @Nullable String hint;
  private volatile @Nullable Trace lastUse;
  private int uses;

  LeakRecord(
      Object buffer,
      ReferenceQueue<Object> queue,
      int stripe,
      Subject subject,
      LeakTracker tracker,
      ReferenceLog log) {
    super(buffer, queue);
    this.stripe = stripe;
    this.subject = subject;
    this.allocatedAt = tracker.now();
    this.log = log;
    this.tracker = tracker;
    test = tracker.runningTest();
    tracerOfUses = tracker.tracesUses() ? tracker : null;
  }

  /** Notes a touch or a retain. The hint is null if there was none. */
  public void touch(@Nullable Object newHint) {
    Handler newHandler = newHint == null ? null : Handler.of(newHint);
    if (newHint != null && newHandler != null) {
      log.handler = newHandler;
      Handler.follow(newHint, journey, tracker.requests);
      return;
    }
    if (newHint instanceof Object[] parts
        && parts.length == 3
        && SharedNames.REQUEST_NOTE.equals(parts[0])) {
      passedToAStream(parts[1], parts[2]);
      return;
    }
    if (newHint != null) {
      String text = describe(newHint);
      hint = text.length() > MAX_HINT_LENGTH ? text.substring(0, MAX_HINT_LENGTH) + "..." : text;
    }
    noteUse();
  }

  /** An HTTP/2 stream has received the buffer, or has been given it to write with a promise. */
  private void passedToAStream(@Nullable Object note, @Nullable Object promise) {
    if (promise == null || !journey.hasRequest()) {
      journey.noteRequest(note, tracker.requests);
    }
    if (promise != null) {
      log.handler = Handler.FLOW_CONTROL;
      journey.setPeer(Handler.peerOf(promise));
    }
  }

  /** Notes any call on a buffer whose uses are traced. A codec's many reads aren't worth a look. */
  void used() {
    journey.beginUse();
    Handler last = log.handler;
    if ((last == null || !last.className().contains("io.netty.handler.")) && journey.noteUse()) {
      tracker.closeLook().countTrace();
    }
  }

  public Journey journey() {
    return journey;
  }

  /** Notes who retains or touches the buffer, if this record keeps that. It never fails. */
  private void noteUse() {
    if (tracerOfUses != null && (++uses <= USES_TRACED || Integer.bitCount(uses) == 1)) {
      try {
        lastUse = tracerOfUses.newTrace();
      } catch (OutOfMemoryError e) {
        lastUse = null;
      }
    }
  }

  private static String describe(Object hint) {
    try {
      String text = hint instanceof ResourceLeakHint own ? own.toHintString() : hint.toString();
      return String.valueOf(text);
    } catch (RuntimeException e) {
      return hint.getClass().getName(); // Only sampled buffers get here: don't fail at random.
    }
  }

  public Subject subject() {
    return subject;
  }

  public boolean isListed() {
    return listed;
  }

  public long allocatedAt() {
    return allocatedAt;
  }

  /** How many buffers this stands for. */
  public double weight() {
    return weight;
  }

  public void setWeight(double newWeight) {
    weight = newWeight;
  }

  /** The bytes that this stands for, in which an empty buffer counts as one. */
  public double mass() {
    return weight * Math.max(1, subject.memory().bytes());
  }

  public @Nullable Handler handler() {
    return log.handler;
  }

  /** Whether it was last seen in flow control, or in a long queue for an executor. */
  public boolean isWaiting() {
    Handler last = log.handler;
    return last != null && last.awaited();
  }

  public @Nullable String hint() {
    return hint;
  }

  public Trace trace() {
    return log.allocation();
  }

  public ReferenceLog log() {
    return log;
  }

  /** The test that was running at the allocation, if that is known. */
  public @Nullable String test() {
    return test;
  }

  public @Nullable Trace lastUse() {
    return lastUse;
  }
}
