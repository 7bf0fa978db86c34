package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.jvm.OwnFrames;
import java.lang.StackWalker.StackFrame;
import org.jspecify.annotations.Nullable;

/**
 * Where one tracked buffer has been: its request, its peer, and the application's last line that
 * used it. Whoever has the buffer writes here, with no ordering, so a report may be a step behind.
 */
public final class Journey {
  /** Each takes a few microseconds, and a buffer may be read byte by byte. */
  private static final int MOST_WALKS = 32;

  private static final int MOST_FRAMES = 32;
  private static final StackWalker WALKER = StackWalker.getInstance();

  private @Nullable String request;
  private @Nullable String peer;
  private @Nullable StackTraceElement line;
  private boolean usesTraced;
  private boolean metReactor;
  private int firstChannel;
  private int lastNote;
  private int walks;

  /** A buffer that a gateway passes on belongs to the request with which it came in. */
  void passedOn(Object channel, @Nullable Object note, Requests requests) {
    int identity = System.identityHashCode(channel);
    if (request == null || identity == firstChannel) {
      firstChannel = identity;
      noteRequest(note, requests);
    }
  }

  void reached(Class<?> handler) {
    metReactor |= handler.getName().startsWith("reactor.");
  }

  void noteRequest(@Nullable Object note, Requests requests) {
    if (note != null
        && System.identityHashCode(note) != lastNote) { // Each handler passes the same.
      lastNote = System.identityHashCode(note);
      request = requests.nameOf(note);
    }
  }

  void setPeer(String address) {
    peer = address;
  }

  void traceUses() {
    usesTraced = true;
  }

  /**
   * Notes the application's line, if it is that which uses the buffer now. False if it has had its
   * share.
   */
  boolean noteUse() {
    if (walks >= MOST_WALKS) {
      return false;
    }
    walks++;
    WALKER
        .walk(
            frames ->
                frames
                    .limit(MOST_FRAMES)
                    .map(Frame::new)
                    .takeWhile(Frame::isPartOfTheUse)
                    .filter(Frame::isApplications)
                    .findFirst())
        .ifPresent(found -> line = found.frame.toStackTraceElement());
    return true;
  }

  private static final class Frame {
    final StackFrame frame;
    final String type;

    Frame(StackFrame frame) {
      this.frame = frame;
      type = frame.getClassName();
    }

    /** Code below a pipeline or an operator has only passed a signal on. */
    boolean isPartOfTheUse() {
      return !type.contains("io.netty.channel.") && !type.startsWith("reactor.core.");
    }

    boolean isApplications() {
      return CallStack.isApplications(type) && !OwnFrames.include(type);
    }
  }

  public @Nullable String request() {
    return request;
  }

  /** Null unless it waits in an HTTP/2 stream's flow control. */
  public @Nullable String peer() {
    return peer;
  }

  public @Nullable StackTraceElement line() {
    return line;
  }

  /** Whether a handler of Reactor's ever had it. The last handler may be a sibling slice's. */
  public boolean hasMetReactor() {
    return metReactor;
  }

  /** Whether a missing {@link #line} means that the application never used it. */
  public boolean areUsesTraced() {
    return usesTraced;
  }
}
