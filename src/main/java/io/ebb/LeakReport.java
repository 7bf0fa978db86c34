package io.ebb;

import io.ebb.internal.diagnostics.report.Findings;
import io.ebb.internal.diagnostics.report.ReportJson;
import io.ebb.internal.diagnostics.report.ReportText;
import java.util.List;

/** The suspect buffers of an allocator or a scope at one moment. Immutable. */
public final class LeakReport {
  private final Findings findings;
  private final List<LeakSite> sites;

  LeakReport(Findings findings) {
    this.findings = findings;
    this.sites =
        findings.sites().stream().map(site -> new LeakSite(site, findings.ageOf(site))).toList();
  }

  /**
   * Returns the sites in an immutable list, which is empty if all looks well. Growing sites come
   * first, the fastest first; then proven leaks, and then the rest, the largest first.
   */
  public List<LeakSite> sites() {
    return sites;
  }

  /** Returns the exact number of live buffers, suspect or not. */
  public long liveBuffers() {
    return findings.liveBuffers();
  }

  /** Returns the sum of the capacities of the live buffers. */
  public long liveBytes() {
    return findings.liveBytes();
  }

  /**
   * Returns how many records the allocator has dropped at its bounds. If any, sites may be missing
   * or too small.
   */
  public long droppedRecords() {
    return findings.droppedRecords();
  }

  /** Returns the whole report as one JSON object. */
  public String toJson() {
    return ReportJson.of(findings);
  }

  /** Returns the first sites and what to do next, for people to read. */
  @Override
  public String toString() {
    return ReportText.of(findings);
  }
}
