package io.ebb.agent.command.report;

import static io.ebb.agent.command.report.Text.count;
import static io.ebb.agent.command.report.Text.size;

import io.ebb.agent.command.attach.Answer;

/** One allocator's memory as a table, in which the parts add up to what is held. */
public final class StatusText {
  private StatusText() {}

  public static String of(Answer status) {
    long live = status.number("liveBytes");
    long held = status.number("heldBytes");
    long direct = status.number("directBytes");
    long cached = status.number("cachedBytes");

    // The figures are read one after another under load, so each gets at most what is left.
    long rest = Math.max(0, held - live);
    long empty = part(status.number("emptyBytes"), rest);
    long inCaches = part(cached, rest - empty);
    long rounding = part(status.number("handedOutBytes") - cached - live, rest - empty - inCaches);
    long pinned = rest - empty - inCaches - rounding;

    String kinds = size(direct) + " direct, " + size(Math.max(0, held - direct)) + " of Java heap";
    String refused = count(status.number("refusals"), "request") + " refused";
    return row("live", live, "in " + count(status.number("liveBuffers"), "buffer"))
        + row("held", held, kinds)
        + row("given back", status.number("givenBackBytes"), "since the start")
        + row("limit", status.number("maxDirectMemory"), "on direct memory; " + refused)
        + row("held, not live", rest, "")
        + row("  empty pages", empty, "go back after the release delay, or on trim")
        + row("  cached", inCaches, "free slots in caches, which trim flushes")
        + row("  rounding", rounding, "live buffers' slots beyond their capacity")
        + row("  pinned", pinned, "free, but on a page or in an array that is in use");
  }

  private static long part(long bytes, long left) {
    return Math.max(0, Math.min(bytes, left));
  }

  private static String row(String name, long bytes, String note) {
    return "  %-14s %11s  %s".formatted(name, size(bytes), note).stripTrailing() + "\n";
  }
}
