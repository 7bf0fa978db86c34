package io.ebb.bench.support.loopback;

/** A server sent back something other than what it was sent. */
public final class WrongByteException extends IllegalStateException {
  private static final long serialVersionUID = 1L;

  public WrongByteException(String what) {
    super("wrong byte: " + what);
  }
}
