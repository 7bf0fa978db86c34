package io.ebb.internal.diagnostics.report;

import io.ebb.internal.diagnostics.leak.Leakable.Kind;
import io.ebb.internal.diagnostics.leak.OpenChannels;
import io.ebb.internal.diagnostics.report.FaultSites.FaultSite;
import io.ebb.internal.jvm.WeakList;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Fails a test that has dropped a buffer or used a released one. What shows only later ends the JVM
 * with the status 1, which build tools take as a failed run. Any thread may call this.
 */
public final class BuildCheck {
  /** An event loop may still be releasing. The JVM's other hooks get this time too. */
  private static final int WAITS = 20;

  private static final long WAIT = TimeUnit.MILLISECONDS.toNanos(100);

  private static final String THREAD = "ebb-build-check";
  private static final WeakList<BuildCheck> ALL = new WeakList<>();

  // What a test has failed for. A second failure at the exit would only hide that one.
  private final Queue<Site> leaksBlamed = new ConcurrentLinkedQueue<>();
  private final Queue<FaultSite> faultsBlamed = new ConcurrentLinkedQueue<>();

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
    ALL.add(this);
    OpenChannels.watch();
    Runtime.getRuntime().addShutdownHook(new Thread(this::run, THREAD));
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

  /** What a test that is about to return has done wrong, each as a paragraph. */
  public static List<String> failuresOf(String test) {
    return ALL.all().stream().flatMap(check -> check.blame(test).stream()).toList();
  }

  private List<String> blame(String test) {
    List<FaultSite> faults =
        reporter.faults().stream()
            .filter(fault -> test.equals(fault.example().test()) && fails(fault))
            .toList();
    List<Site> leaks = reporter.droppedBy(test).stream().filter(this::fails).toList();
    List<String> failures = new ArrayList<>();
    faults.forEach(fault -> failures.add(describe(fault)));
    leaks.forEach(site -> failures.add(describe(site)));
    faultsBlamed.addAll(faults);
    leaksBlamed.addAll(leaks);
    return failures;
  }

  /** What is wrong now, and has failed no test, each as a paragraph. */
  public List<String> failures() {
    Findings findings = reporter.reportAtExit(OpenChannels.ownBuffers());
    List<String> failures = new ArrayList<>();
    findings.faults().stream().filter(this::fails).forEach(fault -> failures.add(describe(fault)));
    for (Site site : findings.sites()) {
      if (fails(site) && !hasFailedATest(site)) {
        failures.add(describe(site));
      }
    }
    return failures;
  }

  private boolean hasFailedATest(Site site) {
    return site.proof() == Proof.COLLECTED
        && site.count()
            <= leaksBlamed.stream()
                .filter(blamed -> blamed.spot().equals(site.spot()))
                .mapToLong(Site::count)
                .sum();
  }

  /** A site that has had more faults since it failed a test fails again. */
  private boolean fails(FaultSite fault) {
    return !isIn(fault.example().test(), faultsAllowedIn)
        && !THREAD.equals(fault.example().thread()) // The search of a channel may race its loop.
        && faultsBlamed.stream()
            .noneMatch(
                blamed ->
                    blamed.example().use().equals(fault.example().use())
                        && blamed.count() == fault.count());
  }

  private boolean fails(Site site) {
    return site.spot().kind() != Kind.UNPOOLED
        && site.stack().stream().noneMatch(frame -> isIn(frame.getClassName(), leaksAllowedIn));
  }

  private static String describe(FaultSite fault) {
    return "Used after release: "
        + FaultText.of(fault)
        + "\nIf the test means to, name it in io.ebb.allowFaultsIn.";
  }

  private String describe(Site site) {
    return reporter.describe(site)
        + "\nIf it is meant to stay, name a class or package above in io.ebb.allowLeaksIn.";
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
