package io.ebb.internal.diagnostics.backlog;

import static io.ebb.internal.diagnostics.report.ReportText.size;
import static io.ebb.internal.jvm.Quoting.escape;
import static io.ebb.internal.jvm.Quoting.quote;
import static java.util.stream.Collectors.joining;

import io.ebb.internal.diagnostics.leak.CallStack;
import io.ebb.internal.diagnostics.report.ReportText;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The largest backlogs, for people and for programs. It holds only text, and no channel.
 *
 * @param count all the connections that are behind, listed or not
 * @param bytes the unwritten bytes of them all
 */
public record BacklogReport(List<Backlog> largest, int count, long bytes) {
  /** A writer that heeds {@code isWritable()} also stops somewhat above the high water mark. */
  private static final long ADVISED_FROM = 1 << 20;

  private static final long STALLED = TimeUnit.SECONDS.toNanos(10);

  private static final int MAX_ADDRESS_LENGTH = 200;
  private static final int MAX_FRAMES = 64;

  /** One connection or stream. Either stack is empty if it isn't known. */
  record Backlog(
      String remote,
      String local,
      boolean stream,
      long bytes,
      int highWaterMark,
      @Nullable Long unwritableNanos,
      List<StackTraceElement> allocatedAt,
      List<StackTraceElement> writtenAt,
      boolean inVertx) {

    @Nullable String advice() {
      if (bytes < ADVISED_FROM) {
        return inVertx && unwritableNanos != null && unwritableNanos > STALLED
            ? "This peer has stalled. Vert.x queues further writes to it on the Java heap, where Ebb can't count them. Write only while writeQueueFull() is false, or close the peer."
            : null;
      }
      return bytes < 2L * highWaterMark
          ? "The peer reads too slowly, and the high water mark lets this much pile up. Lower"
              + " WRITE_BUFFER_WATER_MARK, and write only while Channel.isWritable()."
          : "The peer reads too slowly, and writes went on past the high water mark. Write only"
              + " while Channel.isWritable() and resume in channelWritabilityChanged(), or close"
              + " a peer that stays behind.";
    }

    /** The application's line if either stack has one, after what happened there. */
    @Nullable String line() {
      return ownFrame(allocatedAt)
          .map(frame -> "allocated at " + frame)
          .or(() -> ownFrame(writtenAt).map(frame -> "written at " + frame))
          .or(() -> allocatedAt.stream().findFirst().map(frame -> "allocated at " + frame))
          .orElse(null);
    }

    private static Optional<StackTraceElement> ownFrame(List<StackTraceElement> stack) {
      return stack.stream().filter(CallStack::isApplications).findFirst();
    }
  }

  /** Empty if no connection is behind. */
  public String text() {
    if (count == 0) {
      return "";
    }
    StringBuilder out =
        new StringBuilder("Unwritten: " + size(bytes) + " in " + connections(count));
    out.append(count > largest.size() ? ". The largest:" : ".");
    for (Backlog backlog : largest) {
      out.append("\n  ")
          .append(size(backlog.bytes))
          .append(backlog.stream ? " in an HTTP/2 stream to " : " to ")
          .append(address(backlog.remote))
          .append(" from ")
          .append(address(backlog.local))
          .append("\n    ")
          .append(
              backlog.unwritableNanos == null
                  ? "still writable"
                  : String.format(
                      Locale.ROOT, "unwritable for %,.1f s", backlog.unwritableNanos / 1e9))
          .append(", with a high water mark of ")
          .append(size(backlog.highWaterMark));
      String line = backlog.line();
      if (line != null) {
        out.append("\n    ").append(escape(line));
      }
    }
    largest.stream()
        .map(Backlog::advice)
        .filter(Objects::nonNull)
        .distinct()
        .forEach(advice -> out.append("\nNext: ").append(advice));
    return out.toString();
  }

  /** Members for the leak report's object. Their names are part of the public API. */
  public String jsonFields() {
    return ("\"backlogCount\":" + count)
        + (",\"backlogBytes\":" + bytes)
        + (",\"backlogs\":"
            + largest.stream().map(BacklogReport::json).collect(joining(",", "[", "]")));
  }

  private static String json(Backlog backlog) {
    Long nanos = backlog.unwritableNanos;
    return ("{\"remoteAddress\":" + address(backlog.remote))
        + (",\"localAddress\":" + address(backlog.local))
        + (",\"http2Stream\":" + backlog.stream)
        + (",\"bytes\":" + backlog.bytes)
        + (",\"highWaterMark\":" + backlog.highWaterMark)
        + (",\"unwritableMillis\":"
            + (nanos == null ? "null" : TimeUnit.NANOSECONDS.toMillis(nanos)))
        + (",\"allocatedAt\":" + frames(backlog.allocatedAt))
        + (",\"writtenAt\":" + frames(backlog.writtenAt))
        + (",\"line\":" + nullable(backlog.line()))
        + (",\"advice\":" + nullable(backlog.advice()))
        + "}";
  }

  private static String frames(List<StackTraceElement> stack) {
    return stack.stream()
        .limit(MAX_FRAMES)
        .map(frame -> quote(frame.toString()))
        .collect(joining(",", "[", "]"));
  }

  private static String nullable(@Nullable String text) {
    return text == null ? "null" : quote(text);
  }

  /** A peer may choose its host name, or the path of its socket. */
  private static String address(String text) {
    return quote(
        text.length() > MAX_ADDRESS_LENGTH ? text.substring(0, MAX_ADDRESS_LENGTH) + "..." : text);
  }

  static String connections(int count) {
    return ReportText.count(count, "connection");
  }
}
