package io.ebb.internal.diagnostics.backlog;

import io.ebb.internal.diagnostics.backlog.BacklogReport.Backlog;
import io.ebb.internal.diagnostics.leak.BufferWatch;
import io.ebb.internal.diagnostics.leak.CallStack;
import io.ebb.internal.diagnostics.leak.LeakRecord;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufHolder;
import io.netty.buffer.CompositeByteBuf;
import io.netty.util.concurrent.SingleThreadEventExecutor;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds the connections that hold the most unwritten bytes, among those that the agent says are
 * behind. Without the agent there are none. Any thread may call this.
 *
 * <p>Under TLS a queue holds encrypted copies, so the line is that of the flush. A buffer that
 * several connections share counts for each.
 */
public final class Backlogs {
  private static final int LISTED = 5;

  /** Any large response is behind for a moment. */
  private static final long BEHIND_FOR = TimeUnit.SECONDS.toNanos(1);

  private static final long PATIENCE_WITH_LOOPS = TimeUnit.SECONDS.toNanos(1);
  private static final long BETWEEN_LOG_LINES = TimeUnit.MINUTES.toNanos(1);
  private static final int RECORDS_READ = 64;

  private volatile Supplier<List<Function<String, @Nullable Object>>> lagging = List::of;
  private final BooleanSupplier hasVertx;
  private volatile boolean watched;
  private volatile @Nullable Long loggedAt;

  /** A queue with its bytes at one moment, since a sort needs them to stand still. */
  private record Measured(WriteQueue queue, long bytes) {}

  public Backlogs() {
    this(() -> ByteBuf.class.getResource("/io/vertx/core/Vertx.class") != null);
  }

  Backlogs(BooleanSupplier hasVertx) {
    this.hasVertx = hasVertx;
  }

  public void watch(Supplier<List<Function<String, @Nullable Object>>> queues) {
    lagging = queues;
    watched = true;
  }

  /** Of all connections that are behind. Without the agent, that may be any number. */
  public long unwrittenBytes() {
    return watched ? sum(behindFor(0)) : Long.MAX_VALUE;
  }

  /** Waits a bounded time for the event loops to say who allocated the bytes. */
  public BacklogReport survey() {
    List<Measured> all = behindFor(BEHIND_FOR);
    List<Future<List<LeakRecord>>> samples =
        all.stream().limit(LISTED).map(it -> sampleOnItsLoop(it.queue)).toList();
    long deadline = System.nanoTime() + PATIENCE_WITH_LOOPS;
    return report(
        all,
        samples.stream().map(it -> heaviestStack(await(it, deadline))).toList(),
        hasVertx.getAsBoolean());
  }

  /**
   * Returns the sentences for a refusal if a backlog has half of these bytes, or else nothing. They
   * have no address, since an error's message may reach a client. The addresses go to the log.
   */
  public String explainRefusal(long bytesInUse, long now) {
    List<Measured> all = behindFor(0);
    long bytes = sum(all);
    if (all.isEmpty() || bytes < bytesInUse / 2) {
      return "";
    }
    Long last = loggedAt;
    if (last == null || now - last >= BETWEEN_LOG_LINES) {
      loggedAt = now;
      InternalLoggerFactory.getInstance(Backlogs.class)
          .warn(
              "Ebb refuses buffers because of a backlog. {}", report(all, List.of(), false).text());
    }
    return String.format(
        Locale.ROOT,
        "The cause is a backlog: %d bytes wait to be written to %s, which the log names. Write only"
            + " while Channel.isWritable(), and check the write buffer's water marks.",
        bytes,
        BacklogReport.connections(all.size()));
  }

  private List<Measured> behindFor(long nanos) {
    List<Measured> found = new ArrayList<>();
    for (Function<String, @Nullable Object> facts : lagging.get()) {
      WriteQueue queue = new WriteQueue(facts);
      try {
        if (queue.isOpenAndBehindFor(nanos)) {
          found.add(new Measured(queue, queue.bytes()));
        }
      } catch (RuntimeException ignored) {
        // A channel may be anyone's class. One that fails must not replace a refusal.
      }
    }
    found.sort(Comparator.comparingLong(Measured::bytes).reversed());
    return found;
  }

  private static long sum(List<Measured> all) {
    return all.stream().mapToLong(Measured::bytes).sum();
  }

  private static BacklogReport report(
      List<Measured> all, List<List<StackTraceElement>> stacks, boolean inVertx) {
    List<Backlog> largest = new ArrayList<>();
    for (int i = 0; i < Math.min(LISTED, all.size()); i++) {
      WriteQueue queue = all.get(i).queue;
      try {
        largest.add(
            queue.describe(
                all.get(i).bytes, i < stacks.size() ? stacks.get(i) : List.of(), inVertx));
      } catch (RuntimeException ignored) {
        // It has closed meanwhile, and still counts in the sum.
      }
    }
    return new BacklogReport(largest, all.size(), sum(all));
  }

  private static Future<List<LeakRecord>> sampleOnItsLoop(WriteQueue queue) {
    try {
      // Others, such as an embedded channel's, may not take a task from another thread.
      if (queue.eventLoop() instanceof SingleThreadEventExecutor loop) {
        FutureTask<List<LeakRecord>> task = new FutureTask<>(() -> recordsOf(queue.messages()));
        loop.execute(task);
        return task;
      }
    } catch (RuntimeException ignored) {
      // The channel has no loop yet, or that has shut down.
    }
    return CompletableFuture.completedFuture(List.of());
  }

  private static List<LeakRecord> await(Future<List<LeakRecord>> sample, long deadline) {
    try {
      return sample.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return List.of();
    } catch (ExecutionException | TimeoutException e) {
      return List.of();
    } finally {
      sample.cancel(false); // The task then lets go of the channel, while its loop is blocked.
    }
  }

  private static List<LeakRecord> recordsOf(List<?> messages) {
    List<LeakRecord> records = new ArrayList<>();
    for (Object message : messages) {
      if (message instanceof ByteBuf buffer) {
        addRecords(buffer, records);
      } else if (message instanceof ByteBufHolder holder) {
        addRecords(holder.content(), records);
      }
    }
    return records;
  }

  private static void addRecords(ByteBuf buffer, List<LeakRecord> records) {
    if (buffer instanceof CompositeByteBuf composite) {
      for (int i = 0; i < composite.numComponents(); i++) {
        addRecords(composite.internalComponent(i), records);
      }
    } else if (buffer.unwrap() != null) {
      addRecords(buffer.unwrap(), records);
    } else {
      LeakRecord record = BufferWatch.recordOf(buffer);
      if (record != null) {
        records.add(record);
      }
    }
  }

  private static List<StackTraceElement> heaviestStack(List<LeakRecord> records) {
    Map<CallStack, Double> bytes = new HashMap<>();
    int step = 1 + records.size() / RECORDS_READ;
    for (int i = 0; i < records.size(); i++) {
      // Not each nth, which could fall in step with headers and bodies that take turns.
      if (ThreadLocalRandom.current().nextInt(step) == 0) {
        bytes.merge(records.get(i).trace().read().site(), records.get(i).mass(), Double::sum);
      }
    }
    return bytes.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(heaviest -> heaviest.getKey().frames())
        .orElse(List.of());
  }
}
