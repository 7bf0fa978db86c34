package io.ebb.internal.diagnostics.report;

import io.ebb.internal.diagnostics.leak.CallStack;
import io.ebb.internal.diagnostics.leak.ReferenceLog;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The retains and releases of some of a site's buffers, by line, in the order of their first calls.
 *
 * <p>Counts alone can't say which retain lacks its release, since a buffer is passed from owner to
 * owner. So the buffers are compared with sound ones from the same allocation: a retain of the
 * application's is <b>unmatched</b> if its class leaves more references behind in them than it does
 * in the sound ones.
 *
 * @param buffers how many buffers the counts are of
 */
public record References(int buffers, List<Line> lines) {
  static final References NONE = new References(0, List.of());

  /** A slice this many times smaller than its buffer is better copied. */
  private static final int PINNING_FACTOR = 4;

  /**
   * The calls of one line.
   *
   * @param count the references that they added, or if negative dropped
   * @param longestSlice of those that its retains were for, or -1 unless all were for slices
   */
  public record Line(StackTraceElement frame, int count, int longestSlice, boolean unmatched) {
    boolean retains() {
      return count > 0;
    }

    private Line plus(Line other) {
      boolean slices = longestSlice >= 0 && other.longestSlice >= 0;
      int longest = slices ? Math.max(longestSlice, other.longestSlice) : -1;
      return new Line(frame, count + other.count, longest, false);
    }
  }

  static References of(List<ReferenceLog> logs) {
    Map<String, Line> lines = new LinkedHashMap<>();
    for (ReferenceLog log : logs) {
      for (ReferenceLog.Change call : log.calls()) {
        StackTraceElement frame = call.trace().read().caller();
        if (frame != null) {
          Line line = new Line(frame, call.references(), call.sliceLength(), false);
          lines.merge(line.retains() + " " + frame, line, Line::plus);
        }
      }
    }
    return new References(logs.size(), List.copyOf(lines.values()));
  }

  /** These, with the unmatched retains marked. */
  References against(References sound) {
    List<Line> marked = new ArrayList<>();
    for (Line line : lines) {
      marked.add(new Line(line.frame, line.count, line.longestSlice, isUnmatched(line, sound)));
    }
    return new References(buffers, marked);
  }

  private boolean isUnmatched(Line line, References sound) {
    if (!line.retains() || !CallStack.isApplications(line.frame)) {
      return false;
    }
    double left = balanceOf(line.frame.getClassName());
    // Half of the buffers: several causes can share a site, and calls past the bound are lost.
    return left >= 0.5 && left - sound.balanceOf(line.frame.getClassName()) >= 0.5;
  }

  /** The references that one class adds to a buffer and doesn't drop, on average. */
  private double balanceOf(String className) {
    int sum = 0;
    for (Line line : lines) {
      sum += outermost(line.frame.getClassName()).equals(outermost(className)) ? line.count : 0;
    }
    return (double) sum / Math.max(1, buffers);
  }

  private static String outermost(String className) {
    return className.replaceFirst("\\$[0-9].*", ""); // An anonymous listener is part of its class.
  }

  Optional<Line> unmatched() {
    return lines.stream().filter(Line::unmatched).findFirst();
  }

  /** The unmatched retain, if it is for slices that are far smaller than these buffers. */
  Optional<Line> pinning(long bufferSize) {
    return unmatched()
        .filter(line -> line.longestSlice >= 0)
        .filter(line -> (long) PINNING_FACTOR * line.longestSlice <= bufferSize);
  }
}
