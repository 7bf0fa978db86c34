package io.ebb.bench.demo.burst;

import io.ebb.bench.demo.burst.DemoRun.DemoSample;
import io.ebb.bench.support.report.Output;
import java.util.ArrayList;
import java.util.List;

/**
 * Shows one server's run. A terminal gets a chart that grows in place. A pipe gets a line of
 * progress for each phase, and then the finished chart with no escape codes.
 */
final class Screen {
  private static final String ESCAPE = "\u001b[";

  /** Blue, orange, green and pink, as in the SVG. */
  private static final List<String> COLOURS = List.of("38;5;32", "38;5;214", "38;5;36", "38;5;175");

  private static final String BOLD = "1";
  private static final String DIM = "2";

  private final Output output;
  private final boolean terminal;
  private final AreaChart chart;
  private final String label;
  private final String colour;
  private int drawnLines;

  Screen(Output output, boolean terminal, AreaChart chart, String label, int position) {
    this.output = output;
    this.terminal = terminal;
    this.chart = chart;
    this.label = label;
    colour = COLOURS.get(position % COLOURS.size());
  }

  void update(List<DemoSample> samples) {
    DemoSample now = samples.get(samples.size() - 1);
    String status =
        "%-8s %3d clients, %3d MiB of messages, %3d MiB resident"
            .formatted(
                now.phase(), now.clients(), mib(now.messageBytes()), mib(now.residentBytes()));
    if (terminal) {
      draw(status, samples);
    } else if (samples.size() == 1 || samples.get(samples.size() - 2).phase() != now.phase()) {
      output.progress(label + ": " + status);
    }
  }

  void finish(DemoRun.DemoResult result) {
    draw(
        "%d MiB before the burst, %d at the peak, %d after idle"
            .formatted(
                mib(result.residentBefore()),
                mib(result.residentPeak()),
                mib(result.residentAfter())),
        result.samples());
  }

  private void draw(String status, List<DemoSample> samples) {
    List<String> lines = new ArrayList<>();
    lines.add("");
    lines.add(styled(BOLD + ";" + colour, "%-8s".formatted(label)) + "  " + status);
    List<String> rows = chart.rows(samples);
    for (int row = 0; row < rows.size(); row++) {
      lines.add(styled(DIM, chart.margin(row)) + styled(colour, rows.get(row)));
    }
    lines.add(styled(DIM, chart.axis()));
    if (!terminal) {
      output.print(String.join(System.lineSeparator(), lines));
      return;
    }
    // With wrapping off, a narrow window cuts lines short and the way back up stays the same.
    String up = drawnLines == 0 ? "" : ESCAPE + drawnLines + "A";
    String body = String.join(System.lineSeparator(), lines.stream().map(Screen::cleared).toList());
    output.print(up + ESCAPE + "?7l" + body + ESCAPE + "?7h");
    drawnLines = lines.size();
  }

  private String styled(String style, String text) {
    return terminal ? ESCAPE + style + "m" + text + ESCAPE + "0m" : text;
  }

  private static String cleared(String line) {
    return line + ESCAPE + "K";
  }

  private static long mib(long bytes) {
    return Math.round(bytes / 1048576.0);
  }
}
