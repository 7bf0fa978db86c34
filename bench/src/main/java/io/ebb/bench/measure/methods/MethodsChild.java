package io.ebb.bench.measure.methods;

import com.google.gson.Gson;
import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.harness.EventLoops;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToLongFunction;

/** One JVM of the {@code methods} part. Each line on its input asks for a turn at a cell. */
final class MethodsChild {
  record Request(Cell cell, long nanos) {}

  record Reply(double nanosPerCall, long compilerMillis) {}

  private static final long BATCH_NANOS = 20_000;

  private final ByteBufAllocator allocator = Child.newAllocator();
  private final Map<Cell, IntToLongFunction> calls = new HashMap<>();

  @SuppressWarnings("UnusedVariable") // It keeps the JIT from dropping the calls.
  private volatile long results;

  private double nanosPerCall;

  private MethodsChild() {}

  public static void main(String[] args) throws IOException {
    MethodsChild child = new MethodsChild();
    EventLoops loop = new EventLoops(1);
    Child.reply("ready");
    Child.answer(
        line -> {
          loop.onEach(unused -> child.takeTurn(new Gson().fromJson(line, Request.class)));
          return new Reply(
              child.nanosPerCall,
              ManagementFactory.getCompilationMXBean().getTotalCompilationTime());
        });
  }

  private void takeTurn(Request request) {
    IntToLongFunction batch = calls.computeIfAbsent(request.cell(), this::freshCalls);
    long count = 0;
    long start = System.nanoTime();
    long elapsed = 0;
    while (elapsed < request.nanos()) {
      int size = (int) Math.max(1, Math.min(count, BATCH_NANOS * count / (elapsed + 1)));
      results = batch.applyAsLong(size);
      count += size;
      elapsed = System.nanoTime() - start;
    }
    nanosPerCall = (double) elapsed / (double) count;
  }

  private IntToLongFunction freshCalls(Cell cell) {
    try (InputStream file =
        Objects.requireNonNull(Calls.class.getResourceAsStream("Calls.class"))) {
      return (IntToLongFunction)
          MethodHandles.lookup()
              .defineHiddenClass(file.readAllBytes(), true)
              .lookupClass()
              .getDeclaredConstructor(Call.class, ByteBuf.class, ByteBuf.class)
              .newInstance(cell.call(), cell.newBuffer(allocator), cell.newBuffer(allocator));
    } catch (IOException | ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
