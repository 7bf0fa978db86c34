package io.ebb.internal.control;

import io.ebb.internal.assembly.Assembly;
import io.ebb.internal.cache.Usage;
import io.ebb.internal.leak.Quoting;
import io.ebb.internal.leak.Tracking;
import io.ebb.internal.pool.PoolStats;
import io.ebb.internal.report.ReportJson;
import io.ebb.internal.report.ReportText;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToLongFunction;

/**
 * Answers the command's requests, on the command's own thread.
 *
 * <p>The command may be of another version and is in another class loader. So this class's name,
 * its method and the names of requests and fields may be added to, but never changed.
 */
public final class Control {
  private Control() {}

  /**
   * Returns the answer of each open allocator. One that fails has the single field {@code error}.
   *
   * @param request its name under {@code request}, and its arguments
   */
  public static List<Map<String, Object>> answer(Map<String, String> request) {
    List<Map<String, Object>> answers = new ArrayList<>();
    Allocators.open().forEach((number, assembly) -> answers.add(answer(request, number, assembly)));
    return answers;
  }

  static Map<String, Object> answer(Map<String, String> request, long number, Assembly assembly) {
    try {
      Map<String, Object> answer = new LinkedHashMap<>(carryOut(request, assembly));
      Usage usage = assembly.usage();
      answer.put("allocator", name(number));
      answer.put("liveBuffers", Math.max(0, usage.liveBuffers()));
      answer.put("liveBytes", Math.max(0, usage.liveBytes()));
      answer.put("heldBytes", sum(assembly, PoolStats::heldBytes));
      return answer;
    } catch (IllegalArgumentException e) {
      return Map.of("error", String.valueOf(e.getMessage()));
    }
  }

  private static Map<String, Object> carryOut(Map<String, String> request, Assembly assembly) {
    String name = argument(request, "request");
    return switch (name) {
      case "status" -> status(assembly);
      case "dump" -> Map.of("text", assembly.dump());
      case "leaks" -> Map.of("text", ReportText.of(assembly.leakReport()));
      case "leaksJson" -> Map.of("json", ReportJson.of(assembly.leakReport()));
      case "track" -> Map.of("text", track(request, assembly));
      case "sizes" -> Map.of("csv", assembly.leaks().sizes());
      case "trim" -> Map.of("givenBackBytes", assembly.trim());
      default ->
          throw new IllegalArgumentException("This version has no request " + Quoting.quote(name));
    };
  }

  private static Map<String, Object> status(Assembly assembly) {
    return Map.of(
        "directBytes", assembly.directStats().heldBytes(),
        "cachedBytes", sum(assembly, PoolStats::cachedBytes),
        "handedOutBytes", sum(assembly, PoolStats::handedOutBytes),
        "emptyBytes", assembly.emptyDirectBytes() + assembly.emptyHeapBytes(),
        "givenBackBytes", assembly.givenBackBytes(),
        "maxDirectMemory", assembly.maxDirectMemory(),
        "refusals", assembly.refusals());
  }

  private static String track(Map<String, String> request, Assembly assembly) {
    Tracking level = Tracking.valueOf(argument(request, "level").toUpperCase(Locale.ROOT));
    return assembly
        .leaks()
        .track(level, Duration.ofMillis(Long.parseLong(argument(request, "millis"))));
  }

  private static long sum(Assembly assembly, ToLongFunction<PoolStats> figure) {
    return figure.applyAsLong(assembly.directStats()) + figure.applyAsLong(assembly.heapStats());
  }

  /** Such as {@code io.grpc.netty.shaded.io.netty#1}: the Netty that it serves, and its number. */
  private static String name(long number) {
    String buffers = ByteBuf.class.getPackageName();
    return buffers.substring(0, Math.max(0, buffers.lastIndexOf('.'))) + "#" + number;
  }

  private static String argument(Map<String, String> request, String name) {
    String value = request.get(name);
    if (value == null) {
      throw new IllegalArgumentException("The request lacks its " + name);
    }
    return value;
  }
}
