package io.ebb.internal.diagnostics.report;

import static io.ebb.internal.jvm.Quoting.escape;
import static io.ebb.internal.jvm.Quoting.quote;

import io.ebb.internal.diagnostics.leak.Faults;
import io.ebb.internal.diagnostics.leak.Faults.Fault;
import io.ebb.internal.diagnostics.leak.ReferenceLog;
import io.ebb.internal.diagnostics.leak.ReferenceLog.Release;
import io.ebb.internal.diagnostics.report.FaultSites.FaultSite;
import java.util.List;

/** A use of a released buffer, for people. */
final class FaultText {
  static final String ADVICE =
      "Remove a release that isn't that code's to make, or retain the buffer before passing it on.";

  private static final int FRAMES = 2;

  private FaultText() {}

  static String forTheLog(FaultSite site) {
    return "A buffer was used after its last release. " + of(site) + "\nNext: " + ADVICE;
  }

  static String of(FaultSite site) {
    Fault fault = site.example();
    StringBuilder out = new StringBuilder(ReportText.count(site.count(), "time"));
    out.append(' ')
        .append(quote(fault.error()))
        .append(", on thread ")
        .append(quote(fault.thread()));
    if (fault.test() != null) {
      out.append(", in the test ").append(escape(fault.test()));
    }
    ReportText.appendFrames(out, site.usedAt(), FRAMES);
    Release release = fault.release();
    if (release == null) {
      out.append("\n   Its release wasn't recorded.");
    } else {
      out.append("\n   It was ").append(Faults.describe(release, fault.at())).append(':');
      ReportText.appendFrames(out, release.trace().read().site(), FRAMES);
    }
    ReferenceLog log = fault.log();
    if (log != null) {
      out.append("\n   It was allocated:");
      ReportText.appendFrames(out, log.allocation().read().site(), FRAMES);
      // The last release may be the rightful one, and an earlier one too many.
      if (log.calls().size() > 1) {
        ReportText.append(out, References.of(List.of(log)));
      }
    }
    return out.toString();
  }
}
