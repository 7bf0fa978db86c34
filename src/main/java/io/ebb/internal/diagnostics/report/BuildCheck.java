package io.ebb.internal.diagnostics.report;

import io.ebb.internal.diagnostics.leak.Leakable.Kind;
import io.ebb.internal.diagnostics.report.FaultSites.FaultSite;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Ends a test JVM with the status 1 if a buffer leaked or was used after its release. Build tools
 * take that as a failed run, whatever the tests said.
 */
public final class BuildCheck {
  /** An event loop may still be releasing. The JVM's other hooks get this time too. */
  private static final int WAITS = 20;

  private static final long WAIT = TimeUnit.MILLISECONDS.toNanos(100);

  private final LeakReporter reporter;
  private final List<String> leaksAllowedIn;
  private final List<String> faultsAllowedIn;

  /**
   * Prepares a check.
   *
   * @param leaksAllowedIn classes and packages whose buffers may outlive the run
   * @param faultsAllowedIn tests, or their classes or packages, that use released buffers on
   *     purpose
   */
  public BuildCheck(
      LeakReporter reporter, List<String> leaksAllowedIn, List<String> faultsAllowedIn) {
    this.reporter = reporter;
    this.leaksAllowedIn = leaksAllowedIn;
    this.faultsAllowedIn = faultsAllowedIn;
  }

  public void runAtExit() {
    Runtime.getRuntime().addShutdownHook(new Thread(this::run, "ebb-build-check"));
  }

  private void run() {
    List<String> failures = failures();
    for (int waited = 0; waited < WAITS && !failures.isEmpty(); waited++) {
      LockSupport.parkNanos(WAIT);
      failures = failures();
    }
    if (!failures.isEmpty()) {
      // By now a build tool has stopped reading System.err, and the log may be closed.
      PrintStream err =
          new PrintStream(new FileOutputStream(FileDescriptor.err), true, StandardCharsets.UTF_8);
      err.println(
          "Ebb fails this run, as io.ebb.failOnLeak asks.\n\n" + String.join("\n\n", failures));
      Runtime.getRuntime().halt(1);
    }
  }

  /** What is wrong now, each as a paragraph. */
  public List<String> failures() {
    Findings findings = reporter.reportAtExit();
    List<String> failures = new ArrayList<>();
    for (FaultSite fault : findings.faults()) {
      if (!isIn(fault.example().test(), faultsAllowedIn)) {
        failures.add(
            "Used after release: "
                + FaultText.of(fault)
                + "\nIf the test means to, name it in io.ebb.allowFaultsIn.");
      }
    }
    for (Site site : findings.sites()) {
      if (site.spot().kind() != Kind.UNPOOLED
          && site.stack().stream().noneMatch(frame -> isIn(frame.getClassName(), leaksAllowedIn))) {
        failures.add(
            ReportText.of(site, findings.now(), findings.handlersNamed())
                + "\nIf it is meant to stay, name a class or package above in io.ebb.allowLeaksIn.");
      }
    }
    return failures;
  }

  private static boolean isIn(@Nullable String name, List<String> outer) {
    return name != null
        && outer.stream()
            .anyMatch(
                start ->
                    name.startsWith(start)
                        && (name.length() == start.length()
                            || ".$#".indexOf(name.charAt(start.length())) >= 0));
  }
}
