package io.ebb.internal.leak;

/** Where a thread was when it made this. Any thread may read it, and two may do so at once. */
public final class Trace {
  private final Stacks stacks;

  /** A throwable, until the first read leaves a stack in its place. */
  private volatile Object content = new Throwable();

  Trace(Stacks stacks) {
    this.stacks = stacks;
  }

  public boolean isRead() {
    return content instanceof CallStack;
  }

  /** The first call takes about ten times as long as taking the trace did. */
  public CallStack read() {
    Object seen = content;
    if (seen instanceof CallStack stack) {
      return stack;
    }
    CallStack stack = stacks.fromCaller((Throwable) seen);
    content = stack;
    return stack;
  }
}
