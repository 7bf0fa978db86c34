package io.ebb.bench.support.input;

/** A failure whose message is all that the user needs. It is shown without a stack trace. */
public final class BenchException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public BenchException(String message) {
    super(message);
  }

  public BenchException(String message, Throwable cause) {
    super(message, cause);
  }
}
