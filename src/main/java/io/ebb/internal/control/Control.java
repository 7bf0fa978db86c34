package io.ebb.internal.control;

import io.ebb.internal.Assembly;
import io.ebb.internal.diagnostics.leak.Tracking;
import io.ebb.internal.diagnostics.process.ProcessMemory;
import io.ebb.internal.diagnostics.process.ResidentHistory;
import io.ebb.internal.diagnostics.process.UnpooledBuffers;
import io.ebb.internal.diagnostics.report.ReportJson;
import io.ebb.internal.diagnostics.report.ReportText;
import io.ebb.internal.jvm.Quoting;
import io.ebb.internal.memory.cache.Usage;
import io.ebb.internal.names.SharedNames;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Answers the command's requests, on the command's own thread.
 *
 * <p>The command may be of another version and is in another class loader. It knows this class, its
 * requests and their fields by the {@link SharedNames}.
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
      Usage usage = assembly.stats().usage();
      answer.put(SharedNames.ALLOCATOR, name(number));
      answer.put(SharedNames.LIVE_BUFFERS, Math.max(0, usage.liveBuffers()));
      answer.put(SharedNames.LIVE_BYTES, Math.max(0, usage.liveBytes()));
      answer.put(SharedNames.HELD_BYTES, assembly.stats().heldBytes());
      return answer;
    } catch (IllegalArgumentException e) {
      return Map.of(SharedNames.ERROR, String.valueOf(e.getMessage()));
    }
  }

  private static Map<String, Object> carryOut(Map<String, String> request, Assembly assembly) {
    String name = argument(request, SharedNames.REQUEST);
    return switch (name) {
      case SharedNames.STATUS -> status(assembly);
      case SharedNames.DUMP -> Map.of(SharedNames.TEXT, assembly.dump());
      case SharedNames.LEAKS -> Map.of(SharedNames.TEXT, leaks(assembly));
      case SharedNames.LEAKS_JSON -> Map.of(SharedNames.JSON, leaksJson(assembly));
      case SharedNames.TRACK -> Map.of(SharedNames.TEXT, track(request, assembly));
      case SharedNames.SIZES -> Map.of(SharedNames.CSV, assembly.diagnostics().leaks().sizes());
      case SharedNames.TRIM -> Map.of(SharedNames.GIVEN_BACK_BYTES, assembly.trim());
      default ->
          throw new IllegalArgumentException("This version has no request " + Quoting.quote(name));
    };
  }

  private static String leaks(Assembly assembly) {
    String backlogs = assembly.diagnostics().backlogs().survey().text();
    return ReportText.of(assembly.diagnostics().leaks().report())
        + (backlogs.isEmpty() ? "" : "\n\n" + backlogs);
  }

  private static String leaksJson(Assembly assembly) {
    String report = ReportJson.of(assembly.diagnostics().leaks().report());
    return report.substring(0, report.lastIndexOf('}'))
        + ","
        + assembly.diagnostics().backlogs().survey().jsonFields()
        + "}";
  }

  private static Map<String, Object> status(Assembly assembly) {
    Map<String, Object> status = new LinkedHashMap<>(ownMemory(assembly));
    status.put(SharedNames.FALLBACK_BYTES, assembly.fallbackBytes());
    status.put(SharedNames.RESIDENT_BYTES, ProcessMemory.residentBytes());
    status.put(SharedNames.JAVA_HEAP_BYTES, ProcessMemory.heapBytes());
    status.put(SharedNames.JVM_DIRECT_BYTES, ProcessMemory.jvmDirectBytes());
    UnpooledBuffers unpooled = assembly.diagnostics().unpooled();
    if (unpooled != null) {
      long bytes = unpooled.unreleasedBytes();
      status.put(SharedNames.UNPOOLED_BYTES, bytes);
      status.put(SharedNames.UNPOOLED_BEYOND_JVM_BYTES, unpooled.areUnknownToTheJvm() ? bytes : 0);
    }
    ResidentHistory.Reading change = assembly.diagnostics().residentChange();
    if (change != null) {
      status.put(SharedNames.GROWTH_MILLIS, Duration.ofNanos(change.nanos()).toMillis());
      status.put(SharedNames.RESIDENT_GROWTH, change.residentBytes());
      status.put(SharedNames.NETTY_GROWTH, change.nettysBytes());
    }
    return status;
  }

  private static Map<String, Object> ownMemory(Assembly assembly) {
    return Map.of(
        SharedNames.DIRECT_BYTES, assembly.stats().heldDirectBytes(),
        SharedNames.CACHED_BYTES, assembly.stats().cachedBytes(),
        SharedNames.HANDED_OUT_BYTES, assembly.stats().handedOutBytes(),
        SharedNames.EMPTY_BYTES, assembly.stats().emptyBytes(),
        SharedNames.GIVEN_BACK_BYTES, assembly.givenBackBytes(),
        SharedNames.MAX_DIRECT_MEMORY, assembly.maxDirectMemory(),
        SharedNames.REFUSALS, assembly.diagnostics().refusals().count(),
        SharedNames.BACKLOGS, assembly.diagnostics().backlogs().survey().text());
  }

  private static String track(Map<String, String> request, Assembly assembly) {
    Tracking level =
        Tracking.valueOf(argument(request, SharedNames.LEVEL).toUpperCase(Locale.ROOT));
    return assembly
        .diagnostics()
        .leaks()
        .track(level, Duration.ofMillis(Long.parseLong(argument(request, SharedNames.MILLIS))));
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
