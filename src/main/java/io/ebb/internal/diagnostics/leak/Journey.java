package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.jvm.OwnFrames;
import io.netty.buffer.ByteBuf;
import java.lang.StackWalker.StackFrame;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * Where one tracked buffer has been: its request, its peer, and the application's last line that
 * used it. Whoever has the buffer writes here, with no ordering, so a report may be a step behind.
 */
public final class Journey {
  /** Each takes a few microseconds, and a buffer may be read byte by byte. */
  private static final int MOST_WALKS = 32;

  private static final int MOST_FRAMES = 32;
  private static final int MOST_SLICES = 16;
  private static final int LARGE = 1 << 20;
  private static final StackWalker WALKER = StackWalker.getInstance();

  /** Null, an unnamed request, or its name. */
  private @Nullable Object request;

  private @Nullable String peer;
  private @Nullable StackTraceElement line;
  private boolean usesTraced;
  private boolean metReactor;
  private int firstChannel;
  private int lastNote;
  private int walks;
  private int lineAtWalk;
  private @Nullable SliceTrail latestSlice;

  /** The slice whose call is under way, if the call is on one. */
  private @Nullable SliceTrail inUse;

  /** What the call under way has found, until it is known whether it is on a slice. */
  private @Nullable StackTraceElement found;

  private @Nullable WeakReference<ByteBuf> grown;

  /** A retained slice, followed apart so that a leaked one isn't taken for its siblings. */
  static final class SliceTrail {
    private final @Nullable SliceTrail earlier;
    private final int number;
    private int references = 1;
    private @Nullable StackTraceElement line;
    private int lineAtWalk;

    private SliceTrail(@Nullable SliceTrail earlier) {
      this.earlier = earlier;
      number = earlier == null ? 1 : earlier.number + 1;
    }
  }

  /** Null if the new slice is to count as the buffer itself. */
  @Nullable SliceTrail newSlice() {
    SliceTrail earlier = latestSlice;
    if (!usesTraced || (earlier != null && earlier.number == MOST_SLICES)) {
      return null;
    }
    latestSlice = new SliceTrail(earlier);
    return latestSlice;
  }

  /**
   * Every call on the buffer or a slice starts here. The last one, if unclaimed, was the buffer's.
   */
  void beginUse() {
    inUse = null;
    if (found != null) {
      line = found;
      lineAtWalk = walks;
      found = null;
    }
  }

  /** Says that the call under way is on this slice. */
  void claimUse(SliceTrail slice) {
    inUse = slice;
    if (found != null) {
      slice.line = found;
      slice.lineAtWalk = walks;
      found = null;
    }
  }

  void countReferences(int change) {
    SliceTrail slice = inUse;
    if (slice != null) {
      slice.references += change;
    }
  }

  /** It never fails. */
  public void grew(ByteBuf buffer) {
    try {
      if (grown == null && buffer.capacity() >= LARGE) {
        grown = new WeakReference<>(buffer);
      }
    } catch (VirtualMachineError ignored) {
      // The report only lacks a hint.
    }
  }

  /** Whether it grew large, and now uses little of that. */
  public boolean isNearlyEmpty() {
    ByteBuf buffer = grown == null ? null : grown.get();
    return buffer != null && buffer.readableBytes() < buffer.capacity() / 16;
  }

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
      request = requests.read(note);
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
        .ifPresent(own -> found = own.frame.toStackTraceElement());
    return true;
  }

  private static final class Frame {
    final StackFrame frame;
    final String type;

    Frame(StackFrame frame) {
      this.frame = frame;
      type = frame.getClassName();
    }

    /** Code below a pipeline or an operator has only passed a signal on. gRPC lends no buffer. */
    boolean isPartOfTheUse() {
      return !type.contains("io.netty.channel.")
          && !type.startsWith("reactor.core.")
          && !type.startsWith("io.grpc.internal.");
    }

    boolean isApplications() {
      return CallStack.isApplications(type) && !OwnFrames.include(type);
    }
  }

  boolean hasRequest() {
    return request != null;
  }

  /** The first call forgets all of the request but its name. */
  public @Nullable String request() {
    Object known = request;
    if (known instanceof Requests.Unnamed unnamed) {
      known = unnamed.name();
      if (unnamed.equals(request)) {
        request = known;
      }
    }
    return (String) known;
  }

  /** Null unless it waits in a stream's flow control. */
  public @Nullable String peer() {
    return peer;
  }

  /** The last line that used the buffer itself, or a slice that has yet to be released. */
  public @Nullable StackTraceElement line() {
    StackTraceElement latest = line;
    int number = lineAtWalk;
    for (SliceTrail slice = latestSlice; slice != null; slice = slice.earlier) {
      if (slice.references > 0 && slice.lineAtWalk > number) {
        latest = slice.line;
        number = slice.lineAtWalk;
      }
    }
    StackTraceElement newest = found;
    return newest != null ? newest : latest;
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
