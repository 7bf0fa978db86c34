package io.ebb.internal.diagnostics.report;

import static io.ebb.internal.jvm.Quoting.escape;
import static io.ebb.internal.jvm.Quoting.quote;

import io.ebb.internal.diagnostics.leak.Tracking;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The sentences that open a report: what is wrong, how fast it grows, and where to look. */
final class Verdict {
  private static final int POINTS_OF_A_VERDICT = 4;

  private Verdict() {}

  static String of(Findings findings) {
    if (!findings.faults().isEmpty()) {
      List<StackTraceElement> frames = findings.faults().get(0).usedAt().frames();
      return "Buffers are used after their release."
          + (frames.isEmpty() ? "" : " It shows at " + escape(frames.get(0).toString()) + ".");
    }
    Optional<Site> worst = findings.sites().stream().filter(Site::isHarmful).findFirst();
    if (worst.isPresent()) {
      return whatIsWrong(worst.get()) + whereToLook(worst.get());
    }
    if (findings.tracking() == Tracking.OFF && findings.liveBuffers() > 0) {
      return "Ebb can't tell, because tracking is off.";
    }
    if (findings.growth().isGrowing()) {
      return "Live buffers are growing, and no site shows why.";
    }
    List<Site> old =
        findings.unfolded().stream().filter(site -> site.proof() == Proof.OLD).toList();
    if (old.isEmpty()) {
      boolean early =
          findings.scope() == null
              && findings.liveBuffers() > 0
              && findings.growth().history().length() < POINTS_OF_A_VERDICT;
      return early
          ? "No sign of a leak so far, but it is too early to tell. Ask again after a minute of load."
          : "No sign of a leak.";
    }
    Site largest = old.get(0);
    String held = ReportText.amount(largest).replace("An estimated", "an estimated");
    if (largest.isNearlyEmpty()) {
      return "No sign of a leak, but one site holds "
          + held
          + " that grew once and are now nearly empty."
          + whereToLook(largest);
    }
    if (largest.isQueued()) {
      return "No sign of a leak, but a handler is behind by " + held + "." + whereToLook(largest);
    }
    if (largest.isBacklog()) {
      return "No sign of a leak, but writes are behind by " + held + "." + whereToLook(largest);
    }
    return largest.growth().trend() == Growth.Course.UNKNOWN
        ? "It is too early to tell: one site holds " + held + ", with no trend yet."
        : "No site is growing, but one holds " + held + "." + whereToLook(largest);
  }

  private static String whatIsWrong(Site site) {
    String rate =
        site.growth().isGrowing() ? " by " + ReportText.rate(site.growth()) + " a minute." : ".";
    if (site.isQueued()) {
      return "Messages pile up in front of a slow handler" + rate;
    }
    if (site.isBacklog()) {
      return "Writes pile up behind a slow peer" + rate;
    }
    return (site.proof().isProven() ? "Buffers leak" : "Buffers pile up") + rate;
  }

  private static String whereToLook(Site site) {
    List<String> places = new ArrayList<>();
    site.line().ifPresent(line -> places.add("at " + escape(line.toString())));
    if (places.isEmpty()) {
      site.ownHandler()
          .ifPresent(handler -> places.add("at the handler " + escape(handler.className())));
    }
    site.clues()
        .requests()
        .main()
        .ifPresent(request -> places.add("at the request " + quote(request)));
    site.clues().peers().main().ifPresent(peer -> places.add("at the peer " + quote(peer)));
    return places.isEmpty() ? "" : " Look " + String.join(", and ", places) + ".";
  }
}
