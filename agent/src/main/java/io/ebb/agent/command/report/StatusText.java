package io.ebb.agent.command.report;

import static io.ebb.agent.command.report.Text.count;
import static io.ebb.agent.command.report.Text.size;

import io.ebb.agent.command.attach.Answer;
import io.ebb.internal.names.SharedNames;

/** One allocator's memory as a table, in which the parts add up to what is held. */
public final class StatusText {
  private StatusText() {}

  public static String of(Answer status) {
    long live = status.number(SharedNames.LIVE_BYTES);
    long held = status.number(SharedNames.HELD_BYTES);
    long direct = status.number(SharedNames.DIRECT_BYTES);
    long cached = status.number(SharedNames.CACHED_BYTES);

    // The figures are read one after another under load, so each gets at most what is left.
    long rest = Math.max(0, held - live);
    long empty = part(status.number(SharedNames.EMPTY_BYTES), rest);
    long inCaches = part(cached, rest - empty);
    long rounding =
        part(status.number(SharedNames.HANDED_OUT_BYTES) - cached - live, rest - empty - inCaches);
    long pinned = rest - empty - inCaches - rounding;

    String kinds = size(direct) + " direct, " + size(Math.max(0, held - direct)) + " of Java heap";
    String refused = count(status.number(SharedNames.REFUSALS), SharedNames.REQUEST) + " refused";
    return row("live", live, "in " + count(status.number(SharedNames.LIVE_BUFFERS), "buffer"))
        + row("held", held, kinds)
        + row("given back", status.number(SharedNames.GIVEN_BACK_BYTES), "since the start")
        + row("limit", status.number(SharedNames.MAX_DIRECT_MEMORY), "on direct memory; " + refused)
        + row("held, not live", rest, "")
        + row("  empty pages", empty, "go back after the release delay, or on trim")
        + row("  cached", inCaches, "free slots in caches, which trim flushes")
        + row("  rounding", rounding, "live buffers' slots beyond their capacity")
        + row("  pinned", pinned, "free, but on a page or in an array that is in use")
        + unpooled(status)
        + (status.has(SharedNames.BACKLOGS) ? "\n" + status.text(SharedNames.BACKLOGS) : "");
  }

  private static String unpooled(Answer status) {
    return status.has(SharedNames.UNPOOLED_BYTES)
        ? row(
            "Unpooled",
            status.number(SharedNames.UNPOOLED_BYTES),
            "direct and not released; Netty's own")
        : "";
  }

  static long part(long bytes, long left) {
    return Math.max(0, Math.min(bytes, left));
  }

  static String row(String name, long bytes, String note) {
    return "  %-14s %11s  %s".formatted(name, size(bytes), note).stripTrailing() + "\n";
  }
}
