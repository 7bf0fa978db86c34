package io.ebb.internal.diagnostics;

import io.ebb.internal.diagnostics.report.ReportText;
import io.ebb.internal.diagnostics.report.Site;
import jdk.jfr.Category;
import jdk.jfr.DataAmount;
import jdk.jfr.Event;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.Timespan;

/** Ebb's JFR events. Their names and fields are part of the public API. */
public final class FlightEvents {
  private static final boolean AVAILABLE = ModuleLayer.boot().findModule("jdk.jfr").isPresent();

  private FlightEvents() {}

  // Loading an event class sets up JFR, which is slow. So none is loaded before someone records.
  private static boolean mayRecord() {
    return AVAILABLE && FlightRecorder.isInitialized() && Registration.ALLOWED;
  }

  /** A security manager may forbid an event class to register itself, which fails its loading. */
  private static final class Registration {
    static final boolean ALLOWED = isAllowed();

    private static boolean isAllowed() {
      try {
        FlightRecorder.register(ReleaserPass.class);
        return true;
      } catch (SecurityException | ExceptionInInitializerError e) {
        return false;
      }
    }
  }

  public static void releaserPass(long nanos, long givenBackBytes, long heldBytes) {
    if (mayRecord()) {
      ReleaserPass event = new ReleaserPass();
      event.passTime = nanos;
      event.givenBackBytes = givenBackBytes;
      event.heldBytes = heldBytes;
      event.commit();
    }
  }

  static void refusal(int requestedBytes, long liveBytes, long heldBytes, long maxDirectMemory) {
    if (mayRecord()) {
      RefusalEvent event = new RefusalEvent();
      event.requestedBytes = requestedBytes;
      event.liveBytes = liveBytes;
      event.heldBytes = heldBytes;
      event.maxDirectMemory = maxDirectMemory;
      event.commit();
    }
  }

  static void leak(Site site) {
    if (mayRecord()) {
      Leak event = new Leak();
      event.evidence = site.proof().name();
      event.count = site.count();
      event.bytes = site.bytes();
      event.site = ReportText.summary(site);
      event.commit();
    }
  }

  @Name("io.ebb.ReleaserPass")
  @Label("Releaser Pass")
  @Category("Ebb")
  @StackTrace(false)
  static final class ReleaserPass extends Event {
    @Label("Pass Time")
    @Timespan
    long passTime;

    @Label("Given Back")
    @DataAmount
    long givenBackBytes;

    @Label("Held Afterwards")
    @DataAmount
    long heldBytes;
  }

  @Name("io.ebb.Refusal")
  @Label("Refusal")
  @Category("Ebb")
  static final class RefusalEvent extends Event {
    @Label("Requested")
    @DataAmount
    long requestedBytes;

    @Label("Live")
    @DataAmount
    long liveBytes;

    @Label("Held")
    @DataAmount
    long heldBytes;

    @Label("Limit")
    @DataAmount
    long maxDirectMemory;
  }

  @Name("io.ebb.Leak")
  @Label("Leak")
  @Category("Ebb")
  @StackTrace(false)
  static final class Leak extends Event {
    @Label("Evidence")
    String evidence = "";

    @Label("Buffers")
    long count;

    @Label("Size")
    @DataAmount
    long bytes;

    @Label("Site")
    String site = "";
  }
}
