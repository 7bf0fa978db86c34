package io.ebb.bench.support.loopback;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.ebb.bench.support.input.BenchException;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** What a load's connections have checked so far, and the first thing that went wrong. */
public final class Tally {
  private static final int PATIENCE_SECONDS = 60;

  private final AtomicLong messages = new AtomicLong();
  private final AtomicLong bytes = new AtomicLong();
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

  public void checked(int size) {
    messages.incrementAndGet();
    bytes.addAndGet(size);
  }

  public void fail(Throwable cause) {
    failure.compareAndSet(null, cause);
  }

  public long messages() {
    return messages.get();
  }

  public long bytes() {
    return bytes.get();
  }

  public Optional<String> failure() {
    return Optional.ofNullable(failure.get()).map(Tally::describe);
  }

  /** Throws on the caller's thread what went wrong on a connection's. */
  public void throwIfFailed() {
    Throwable cause = failure.get();
    if (cause != null) {
      throw new BenchException(describe(cause), cause);
    }
  }

  /** Waits until the connections are done, one of them fails, or the server seems to hang. */
  public void await(CountDownLatch done) throws InterruptedException {
    for (int waits = 0; failure.get() == null && !done.await(100, MILLISECONDS); waits++) {
      if (waits == PATIENCE_SECONDS * 10) {
        fail(new TimeoutException("no answer for " + PATIENCE_SECONDS + " s"));
      }
    }
    throwIfFailed();
  }

  private static String describe(Throwable cause) {
    return cause instanceof WrongByteException || cause instanceof BenchException
        ? String.valueOf(cause.getMessage())
        : "a connection failed: " + cause;
  }
}
