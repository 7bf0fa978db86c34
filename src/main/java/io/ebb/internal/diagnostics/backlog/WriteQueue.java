package io.ebb.internal.diagnostics.backlog;

import static java.util.Objects.requireNonNull;

import io.ebb.internal.diagnostics.backlog.BacklogReport.Backlog;
import io.ebb.internal.names.SharedNames;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The unwritten messages of a connection or an HTTP/2 stream that is behind, as the agent reads
 * them: the library may not see Netty's transport itself. It keeps its channel alive, so nobody
 * keeps it. Any thread may call this, except {@link #messages}.
 */
record WriteQueue(Function<String, @Nullable Object> facts) {
  private Object fact(String name) {
    return requireNonNull(facts.apply(name), name);
  }

  /** As Netty counts them against the water marks. */
  long bytes() {
    return (Long) fact(SharedNames.QUEUE_BYTES);
  }

  boolean isOpenAndBehindFor(long nanos) {
    return (Long) fact(SharedNames.QUEUE_BEHIND_NANOS) >= nanos
        && (Boolean) fact(SharedNames.QUEUE_IS_OPEN);
  }

  Backlog describe(long bytes, List<StackTraceElement> allocatedAt, boolean inVertx) {
    return new Backlog(
        address(SharedNames.QUEUE_REMOTE),
        address(SharedNames.QUEUE_LOCAL),
        (Boolean) fact(SharedNames.QUEUE_IS_STREAM),
        bytes,
        (Integer) fact(SharedNames.QUEUE_HIGH_WATER_MARK),
        (Long) facts.apply(SharedNames.QUEUE_UNWRITABLE_NANOS),
        allocatedAt,
        writer(),
        inVertx);
  }

  private String address(String name) {
    Object address = facts.apply(name);
    return address == null ? "no address" : String.valueOf(address.toString());
  }

  /** The stack of one write that added to the backlog, if that was taken. */
  private List<StackTraceElement> writer() {
    return facts.apply(SharedNames.QUEUE_WRITER) instanceof Throwable trace
        ? Stream.of(trace.getStackTrace()).dropWhile(WriteQueue::isAgents).toList()
        : List.of();
  }

  private static boolean isAgents(StackTraceElement frame) {
    return frame.getClassName().startsWith("io.ebb.") || frame.getMethodName().startsWith("ebb$");
  }

  @Nullable Object eventLoop() {
    return facts.apply(SharedNames.QUEUE_LOOP);
  }

  /** The first messages. Only the {@link #eventLoop} may call this. */
  List<?> messages() {
    return (List<?>) fact(SharedNames.QUEUE_MESSAGES);
  }
}
