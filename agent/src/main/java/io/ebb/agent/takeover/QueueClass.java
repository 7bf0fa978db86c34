package io.ebb.agent.takeover;

import static java.util.Objects.requireNonNull;

import io.ebb.agent.rewrite.Netty;
import io.ebb.internal.names.SharedNames;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Watches and reads the write queues of one rewritten class: a channel's outbound buffer, or an
 * HTTP/2 stream. Any thread may call this. Only that class and its queues hold it.
 */
final class QueueClass implements ObjLongConsumer<Object> {
  /** A stack trace is too dear for each large response, but not for this much. */
  private static final long TRACED_BYTES = 4 << 20;

  private static final long TRACED_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final int MESSAGES_READ = 16_384;

  private final LaggingQueues lagging;
  private final Class<?> channelType;
  private final Class<?> configType;
  private final Field bytes;
  private final Field lag;
  private final Field unwritableSince;

  /** Null for a stream, which is its own channel. */
  private final @Nullable Field channel;

  QueueClass(Class<?> type, Netty netty, LaggingQueues lagging, Instrumentation instrumentation)
      throws ReflectiveOperationException {
    this.lagging = lagging;
    channelType = requireNonNull(netty.find(".channel.Channel"));
    configType = requireNonNull(netty.find(".channel.ChannelConfig"));
    Modules.openToAgent(instrumentation, type);
    Modules.openToAgent(instrumentation, channelType);
    bytes = field(type, "totalPendingSize");
    lag = field(type, Netty.LAG_FIELD);
    unwritableSince = field(type, Netty.UNWRITABLE_FIELD);
    channel = channelType.isAssignableFrom(type) ? null : field(type, "channel");
  }

  /** What is known of one queue that has fallen behind. Only that queue holds it. */
  final class Lag extends LaggingQueues.Member {
    private final Object queue;
    private volatile long since;
    private volatile long tracedAt;
    private volatile @Nullable Throwable writer;

    private Lag(Object queue) {
      this.queue = queue;
    }

    @Override
    boolean isBehind() {
      // Two threads may each have made one at once, and only the last counts.
      return equals(lagIn(queue)) && (Long) get(bytes, queue) >= Netty.BEHIND;
    }

    @Override
    public @Nullable Object apply(String fact) {
      Object owner = channel == null ? queue : get(channel, queue);
      return switch (fact) {
        case SharedNames.QUEUE_BYTES -> get(bytes, queue);
        case SharedNames.QUEUE_BEHIND_NANOS -> System.nanoTime() - since;
        case SharedNames.QUEUE_UNWRITABLE_NANOS -> unwritableNanos(owner);
        case SharedNames.QUEUE_IS_OPEN -> call(channelType, "isOpen", owner);
        case SharedNames.QUEUE_IS_STREAM -> channel == null;
        case SharedNames.QUEUE_LOCAL -> call(channelType, "localAddress", owner);
        case SharedNames.QUEUE_REMOTE -> call(channelType, "remoteAddress", owner);
        case SharedNames.QUEUE_LOOP -> call(channelType, "eventLoop", owner);
        case SharedNames.QUEUE_HIGH_WATER_MARK ->
            call(configType, "getWriteBufferHighWaterMark", call(channelType, "config", owner));
        case SharedNames.QUEUE_WRITER -> writer;
        case SharedNames.QUEUE_MESSAGES -> channel == null ? List.of() : messages();
        default -> null;
      };
    }

    private @Nullable Long unwritableNanos(Object owner) {
      long turned = (Long) get(unwritableSince, queue);
      boolean writable = turned == 0 || (Boolean) call(channelType, "isWritable", owner);
      return writable ? null : System.nanoTime() - turned;
    }

    /** Only the channel's event loop may call this. */
    private List<Object> messages() {
      try {
        Field flushed = field(queue.getClass(), "flushedEntry");
        Field next = field(flushed.getType(), "next");
        Field message = field(flushed.getType(), "msg");
        Object entry = flushed.get(queue);
        if (entry == null) {
          entry = field(queue.getClass(), "unflushedEntry").get(queue);
        }
        List<Object> messages = new ArrayList<>();
        for (; entry != null && messages.size() < MESSAGES_READ; entry = next.get(entry)) {
          messages.add(message.get(entry));
        }
        return messages;
      } catch (ReflectiveOperationException anotherLayout) {
        return List.of();
      }
    }
  }

  /** Hears, on the thread that writes, that a queue has passed a power of two. */
  @Override
  public void accept(Object queue, long bytesBefore) {
    Lag known = lagOf(queue);
    long now = System.nanoTime();
    if (bytesBefore < Netty.BEHIND) {
      known.since = now;
      known.tracedAt = 0;
      known.writer = null;
    }
    lagging.add(known);
    long level = Long.highestOneBit((Long) get(bytes, queue));
    if (level > known.tracedAt && (level >= TRACED_BYTES || now - known.since >= TRACED_NANOS)) {
      known.tracedAt = level;
      known.writer = new Throwable();
    }
  }

  private @Nullable Lag lagIn(Object queue) {
    try {
      return (Lag) lag.get(queue);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  private Lag lagOf(Object queue) {
    Lag known = lagIn(queue);
    if (known == null) {
      known = new Lag(queue);
      known.since = System.nanoTime();
      try {
        lag.set(queue, known);
      } catch (IllegalAccessException e) {
        throw new IllegalStateException(e);
      }
    }
    return known;
  }

  private static Field field(Class<?> type, String name) throws NoSuchFieldException {
    Field field = type.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }

  private static Object get(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Object call(Class<?> type, String method, Object owner) {
    try {
      return type.getMethod(method).invoke(owner);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
