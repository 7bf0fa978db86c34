package io.ebb.internal.diagnostics.leak;

/** Where a thread was at some moment. Any thread may read it, and two may do so at once. */
public final class Trace {
  private final Stacks stacks;

  /** A throwable, until the first read leaves a stack in its place. */
  private volatile Object content;

  Trace(Stacks stacks, Throwable where) {
    this.stacks = stacks;
    this.content = where;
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
