package io.ebb.internal.agent;

import static java.util.Objects.requireNonNull;

import io.ebb.internal.diagnostics.backlog.WriteQueue;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A write queue as the agent reads it. The library may not see Netty's transport itself. */
public final class AgentsQueue implements WriteQueue {
  private final Function<String, @Nullable Object> facts;

  private AgentsQueue(Function<String, @Nullable Object> facts) {
    this.facts = facts;
  }

  public static List<WriteQueue> allOf(List<Function<String, @Nullable Object>> queues) {
    return queues.stream().<WriteQueue>map(AgentsQueue::new).toList();
  }

  private Object fact(String name) {
    return requireNonNull(facts.apply(name), name);
  }

  @Override
  public long bytes() {
    return (Long) fact(SharedNames.QUEUE_BYTES);
  }

  @Override
  public long behindNanos() {
    return (Long) fact(SharedNames.QUEUE_BEHIND_NANOS);
  }

  @Override
  public @Nullable Long unwritableNanos() {
    return (Long) facts.apply(SharedNames.QUEUE_UNWRITABLE_NANOS);
  }

  @Override
  public boolean isOpen() {
    return (Boolean) fact(SharedNames.QUEUE_IS_OPEN);
  }

  @Override
  public boolean isStream() {
    return (Boolean) fact(SharedNames.QUEUE_IS_STREAM);
  }

  @Override
  public String localAddress() {
    return address(SharedNames.QUEUE_LOCAL);
  }

  @Override
  public String remoteAddress() {
    return address(SharedNames.QUEUE_REMOTE);
  }

  private String address(String name) {
    Object address = facts.apply(name);
    return address == null ? "no address" : String.valueOf(address.toString());
  }

  @Override
  public int highWaterMark() {
    return (Integer) fact(SharedNames.QUEUE_HIGH_WATER_MARK);
  }

  @Override
  public List<StackTraceElement> writer() {
    if (!(facts.apply(SharedNames.QUEUE_WRITER) instanceof Throwable trace)) {
      return List.of();
    }
    return Stream.of(trace.getStackTrace()).dropWhile(AgentsQueue::isAgents).toList();
  }

  private static boolean isAgents(StackTraceElement frame) {
    return frame.getClassName().startsWith("io.ebb.") || frame.getMethodName().startsWith("ebb$");
  }

  @Override
  public @Nullable Object eventLoop() {
    return facts.apply(SharedNames.QUEUE_LOOP);
  }

  @Override
  public List<?> messages() {
    return (List<?>) fact(SharedNames.QUEUE_MESSAGES);
  }
}
