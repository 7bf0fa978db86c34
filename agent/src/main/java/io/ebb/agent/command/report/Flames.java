package io.ebb.agent.command.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import one.convert.Arguments;
import one.convert.CallStack;
import one.convert.FlameGraph;
import one.convert.Frame;
import org.jspecify.annotations.Nullable;

/**
 * Live bytes by request and allocation stack, as async-profiler's flame graph in a sandboxed frame.
 */
final class Flames {
  private static final int ROW_PIXELS = 16;
  private static final int MARGIN_PIXELS = 90;
  private static final int MAX_PIXELS = 560;

  /** {@code loader/module/package.Class.method(File.java:line)} */
  private static final Pattern FRAME =
      Pattern.compile("(?:[^(]*/)?(?:([^(]*)\\.)?([^.(]+\\.[^.(]+)\\([^:]*(:[0-9]+)?\\)");

  /** The converter puts names into a script, which only "&lt;/" or "&lt;!" could get out of. */
  private static final Pattern UNSAFE = Pattern.compile("[/!\\p{C}\\p{Zl}\\p{Zp}]");

  private static final Pattern UNSAFE_IN_A_PATH = Pattern.compile("[<\\p{C}\\p{Zl}\\p{Zp}]");

  /** The graph counts samples, and its legend is about compilers. */
  private static final String IN_BYTES =
      """
      <style>#info {display: none}</style>
      <script>samples = n => n.toLocaleString('en') + ' bytes';</script>
      """;

  /** The graph measures its frame only once, and a sandboxed frame may have no size by then. */
  private static final String REDRAW_ON_RESIZE =
      """
      <script>
      new ResizeObserver(() => {
        canvas.style.width = '';
        canvasWidth = canvas.offsetWidth;
        canvasHeight = canvas.offsetHeight;
        canvas.width = canvasWidth * devicePixelRatio;
        canvas.height = canvasHeight * devicePixelRatio;
        c.scale(devicePixelRatio, devicePixelRatio);
        c.font = document.body.style.font;
        render(root);
      }).observe(document.body);
      </script>
      """;

  private Flames() {}

  static String of(Report report) {
    List<Report.LiveStack> stacks =
        report.liveStacks().stream().filter(stack -> stack.bytes() > 0).toList();
    if (stacks.isEmpty()) {
      return "<p class=\"none\">No tracked buffer is live.</p>";
    }
    Set<String> marked = new HashSet<>();
    for (Report.Site site : report.sites()) {
      if ((site.isGrowing() || site.isProven()) && site.ownFrame() != null) {
        marked.add(site.ownFrame());
      }
    }
    // Upside down: the allocating frame matters most, and a deep stack may have lost its root.
    FlameGraph graph = new FlameGraph(new Arguments("--inverted", "--title", "&nbsp;"));
    int depth = 0;
    for (Report.LiveStack live : stacks) {
      long rest = live.bytes();
      for (Report.Request part :
          live.requests() == null ? List.<Report.Request>of() : live.requests()) {
        long bytes = Math.min(rest, Math.round(part.share() * live.bytes()));
        graph.addSample(framesOf(live, part.request(), marked), bytes);
        rest -= bytes;
      }
      if (rest > 0) {
        graph.addSample(framesOf(live, null, marked), rest);
      }
      depth = Math.max(depth, 1 + live.stack().size());
    }
    ByteArrayOutputStream html = new ByteArrayOutputStream();
    graph.dump(new PrintStream(html, true, UTF_8));
    return "<iframe title=\"Flame graph\" sandbox=\"allow-scripts allow-modals\" height=\""
        + Math.min(MAX_PIXELS, depth * ROW_PIXELS + MARGIN_PIXELS)
        + "\" srcdoc=\""
        + Text.markup(addScripts(recolor(html.toString(UTF_8))))
        + "\"></iframe>";
  }

  /** In a framework, one read loop allocates for all requests. So the request comes first. */
  private static CallStack framesOf(
      Report.LiveStack live, @Nullable String request, Set<String> marked) {
    CallStack stack = new CallStack();
    if (request != null) {
      stack.push(UNSAFE_IN_A_PATH.matcher(request).replaceAll("?"), Frame.TYPE_JIT_COMPILED);
    }
    for (String frame : live.stack()) {
      stack.push(name(frame), marked.contains(frame) ? Frame.TYPE_KERNEL : Frame.TYPE_JIT_COMPILED);
    }
    if (live.stack().isEmpty()) {
      stack.push("smaller stacks", Frame.TYPE_JIT_COMPILED);
    }
    return stack;
  }

  private static String addScripts(String graph) {
    return graph
        .replace("const canvasWidth =", "let canvasWidth =")
        .replace("const canvasHeight =", "let canvasHeight =")
        .replace("</body>", IN_BYTES + REDRAW_ON_RESIZE + "</body>");
  }

  /** Its palette tells kinds of code apart. Ours has a grey root, blue frames, and red marks. */
  private static String recolor(String graph) {
    return graph
        .replace("[0xe15a5a,", "[0xc8ccd2,")
        .replace("[0x50e150,", "[0xa8c6e0,")
        .replace("[0xe17d00,", "[0xe17870,");
  }

  /** The package goes last, since a narrow box shows only the start of its name. */
  static String name(String frame) {
    Matcher parts = FRAME.matcher(frame);
    String name =
        parts.matches()
            ? parts.group(2)
                + (parts.group(3) == null ? "" : parts.group(3))
                + (parts.group(1) == null ? "" : " (" + parts.group(1) + ")")
            : frame;
    return name.isEmpty() ? "?" : UNSAFE.matcher(name).replaceAll("?");
  }
}
