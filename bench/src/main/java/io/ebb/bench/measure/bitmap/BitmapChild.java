package io.ebb.bench.measure.bitmap;

import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.report.Stats;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Times each case of the bitmap table, and replies with one result for each. */
final class BitmapChild {
  static final List<BitmapCase> CASES =
      Stream.concat(
              Stream.of(false, true)
                  .flatMap(
                      half ->
                          Stream.of(4, 16, 64, 256, 1024)
                              .map(size -> new BitmapCase(size, 4, half))),
              Stream.of(new BitmapCase(4, 8, false)))
          .toList();

  // CPU time: the shorter runs take a millisecond, which one preemption would multiply.
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  enum Order {
    FORWARD,
    EVERY_OTHER,
    REVERSE;

    /** Returns which of {@code count} objects is freed in this turn. */
    int pick(int turn, int count) {
      int evens = (count + 1) / 2;
      return switch (this) {
        case FORWARD -> turn;
        case EVERY_OTHER -> turn < evens ? 2 * turn : 2 * (turn - evens) + 1;
        case REVERSE -> count - 1 - turn;
      };
    }
  }

  record BitmapSettings(int objects, int repeats) {}

  /** Half-filled chunks start with a live object on each side of every hole. */
  record BitmapCase(int bytes, int alignment, boolean halfFilled) {}

  record Millis(double allocate, Map<Order, Double> free) {
    double slowestFree() {
      return free.values().stream().max(Double::compare).orElseThrow();
    }

    double fastestFree() {
      return free.values().stream().min(Double::compare).orElseThrow();
    }
  }

  record BitmapResult(BitmapCase of, Millis all, Millis tenth) {}

  private BitmapChild() {}

  public static void main(String[] args) {
    BitmapSettings settings = Child.settings(args, BitmapSettings.class);
    // Every case first, so that none is measured on code that was compiled for it alone.
    for (int round = 0; round < 2; round++) {
      CASES.forEach(each -> measure(each, settings.objects() / 10));
    }
    for (BitmapCase each : CASES) {
      List<Millis> all = new ArrayList<>();
      List<Millis> tenth = new ArrayList<>();
      for (int i = 0; i < settings.repeats(); i++) {
        tenth.add(measure(each, settings.objects() / 10));
        all.add(measure(each, settings.objects()));
      }
      Child.reply(new BitmapResult(each, median(all), median(tenth)));
    }
  }

  private static Millis measure(BitmapCase each, int objects) {
    List<Double> allocate = new ArrayList<>();
    Map<Order, Double> free = new EnumMap<>(Order.class);
    for (Order order : Order.values()) {
      Areas areas = new Areas(each.bytes(), each.alignment());
      if (each.halfFilled()) {
        int[] filling = new int[2 * objects];
        allocateAll(areas, filling);
        freeAll(areas, IntStream.range(0, objects).map(i -> filling[2 * i]).toArray());
      }
      int[] allocated = new int[objects];
      allocate.add(allocateAll(areas, allocated));
      int[] inOrder =
          IntStream.range(0, objects).map(turn -> allocated[order.pick(turn, objects)]).toArray();
      free.put(order, freeAll(areas, inOrder));
    }
    return new Millis(Stats.median(allocate), free);
  }

  private static double allocateAll(Areas areas, int[] into) {
    long start = THREADS.getCurrentThreadCpuTime();
    for (int i = 0; i < into.length; i++) {
      into[i] = areas.allocate();
    }
    return (THREADS.getCurrentThreadCpuTime() - start) / 1e6;
  }

  private static double freeAll(Areas areas, int[] inOrder) {
    long start = THREADS.getCurrentThreadCpuTime();
    for (int area : inOrder) {
      areas.free(area);
    }
    return (THREADS.getCurrentThreadCpuTime() - start) / 1e6;
  }

  private static Millis median(List<Millis> runs) {
    Map<Order, Double> free = new EnumMap<>(Order.class);
    for (Order order : Order.values()) {
      free.put(order, median(runs, run -> run.free().getOrDefault(order, Double.NaN)));
    }
    return new Millis(median(runs, Millis::allocate), free);
  }

  private static double median(List<Millis> runs, ToDoubleFunction<Millis> figure) {
    return Stats.median(runs.stream().map(figure::applyAsDouble).toList());
  }
}
