package io.ebb;

import io.ebb.internal.Assembly;
import io.ebb.internal.agent.Accounts;
import io.ebb.internal.diagnostics.report.LeakReporter;
import io.ebb.internal.jvm.Clock;
import io.ebb.internal.memory.space.SharedLimit;
import io.ebb.internal.os.FakeOs;
import io.ebb.internal.os.Os;
import io.ebb.internal.os.OsDetector;
import java.time.Duration;
import java.util.Properties;

/** An allocator whose releaser passes the test runs itself. Closing it validates its structures. */
public final class Rig implements AutoCloseable {
  public final EbbAllocator allocator;
  public final EbbMetric metric;

  private final Os os;
  private final Assembly assembly;

  /** Also where a test has wrapped it, and passes it as the clock. */
  private final FakeOs fake;

  /** What {@link #idle} has left of the releaser's pause, in nanoseconds. 0 after a pass. */
  private long untilNextPass;

  private Rig(EbbAllocator.Builder settings, Os os, Clock clock) {
    this(settings, os, clock, new SharedLimit());
  }

  private Rig(EbbAllocator.Builder settings, Os os, Clock clock, SharedLimit shared) {
    this.os = os;
    assembly = new Assembly(settings.settings(), os, clock, shared);
    fake = os instanceof FakeOs same ? same : clock instanceof FakeOs wrapped ? wrapped : null;
    if (fake != null) {
      fake.forbid(assembly.stats()::isLockedByCurrentThread);
    }
    allocator = new EbbAllocator(assembly);
    metric = allocator.metric();
  }

  /** The default settings, whatever the system properties say. */
  public static EbbAllocator.Builder defaults() {
    return new EbbAllocator.Builder(new Properties());
  }

  /** The default settings with no leak tracking. */
  public static EbbAllocator.Builder settings() {
    return defaults().leakTracking(LeakTracking.OFF);
  }

  /** On a fake OS and clock with 4 KiB pages. */
  public static Rig fake() {
    return fake(settings());
  }

  public static Rig fake(EbbAllocator.Builder settings) {
    return on(new FakeOs(4096), settings);
  }

  public static Rig on(FakeOs os, EbbAllocator.Builder settings) {
    return new Rig(settings, os, os);
  }

  /** On a fake OS, under a limit that it shares. */
  public static Rig sharing(SharedLimit shared, EbbAllocator.Builder settings) {
    FakeOs os = new FakeOs(4096);
    return new Rig(settings, os, os, shared);
  }

  /** On any OS and clock. */
  public static Rig on(Os os, Clock clock, EbbAllocator.Builder settings) {
    return new Rig(settings, os, clock);
  }

  /** On the real OS and clock. */
  public static Rig real(EbbAllocator.Builder settings) {
    return new Rig(settings, OsDetector.direct(), Clock.SYSTEM);
  }

  /** Checks the structures of any allocator that no other thread is using. */
  public static void validate(EbbAllocator allocator) {
    allocator.assembly.validate();
  }

  /** The addresses of the buddy chunks and huge buffers. */
  public long spanBytes() {
    return assembly.stats().spanBytes();
  }

  public FakeOs os() {
    return (FakeOs) os;
  }

  public Accounts accounts(boolean direct) {
    return new Accounts(assembly, direct);
  }

  public LeakReporter leaks() {
    return assembly.diagnostics().leaks();
  }

  /** Hands the passes over to the real releaser thread. */
  public void startReleaser() {
    assembly.start(allocator.source);
  }

  public void pass() {
    catchUpFully();
    assembly.pass();
    untilNextPass = 0;
  }

  private void catchUpFully() {
    while (assembly.isReleaserWoken()) {
      catchUp();
    }
  }

  /** How long the releaser's thread would now sleep. */
  public Duration pause() {
    return Duration.ofNanos(assembly.pause());
  }

  /** Does what the releaser's thread does if a burst wakes it. Returns whether one had. */
  public boolean catchUp() {
    boolean woken = assembly.isReleaserWoken();
    if (woken) {
      assembly.pause();
      assembly.pass();
      assembly.pause();
    }
    return woken;
  }

  /** Lets fake time go by, with a pass whenever the releaser's thread would run one. */
  public void idle(Duration time) {
    for (long left = time.toNanos(); left > 0; ) {
      catchUpFully();
      if (untilNextPass == 0) {
        untilNextPass = assembly.pause();
      }
      long step = Math.min(left, untilNextPass);
      os().advance(Duration.ofNanos(step));
      left -= step;
      untilNextPass -= step;
      if (untilNextPass == 0) {
        pass();
      }
    }
  }

  @Override
  public void close() {
    try {
      assembly.validate();
    } finally {
      allocator.close();
    }
    if (fake != null) {
      fake.assertNoCallWasUnderALock();
    }
  }
}
