package io.ebb;

import static io.ebb.internal.settings.PropertyReader.GUARD;
import static io.ebb.internal.settings.PropertyReader.LEAK_TRACKING;
import static io.ebb.internal.settings.PropertyReader.MAX_DIRECT_MEMORY;
import static io.ebb.internal.settings.PropertyReader.RELEASE_DELAY;
import static io.ebb.internal.settings.PropertyReader.WIPE;
import static java.util.Objects.requireNonNull;

import io.ebb.internal.Assembly;
import io.ebb.internal.agent.ProcessLimit;
import io.ebb.internal.control.Allocators;
import io.ebb.internal.diagnostics.leak.Tracking;
import io.ebb.internal.diagnostics.report.BuildCheck;
import io.ebb.internal.jvm.Clock;
import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.memory.buffer.Wiper;
import io.ebb.internal.memory.release.ReleaseDelay;
import io.ebb.internal.memory.space.SharedLimit;
import io.ebb.internal.netty.NettyInternals;
import io.ebb.internal.os.OsDetector;
import io.ebb.internal.settings.PropertyReader;
import io.ebb.internal.settings.Settings;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/**
 * A {@code ByteBufAllocator} that gives empty pages back to the operating system, and says where
 * buffers leak.
 *
 * <p>Set it as {@code ChannelOption.ALLOCATOR}, on a server both as an option and as a child
 * option. Most programs want {@link #shared()}. It is safe for any number of threads. Each instance
 * has one daemon thread, which ends once the instance is closed or collected, and its buffers are
 * gone.
 */
public final class EbbAllocator extends AbstractEbbAllocator
    implements ByteBufAllocatorMetricProvider, AutoCloseable {

  private static final ShortLock SHARED_LOCK = new ShortLock();
  private static volatile @Nullable EbbAllocator shared;

  private final EbbMetric metric;

  /**
   * Creates an allocator from the defaults and the {@code io.ebb.*} system properties.
   *
   * @throws IllegalArgumentException if a property has a bad value
   * @throws UnsupportedOperationException if the guard is {@code all} and can't work here
   */
  public EbbAllocator() {
    this(builder().settings());
  }

  private EbbAllocator(Settings settings) {
    this(settings, new SharedLimit(), true);
  }

  private EbbAllocator(Settings settings, SharedLimit limit, boolean withReleaser) {
    this(new Assembly(settings, OsDetector.direct(), Clock.SYSTEM, limit));
    Allocators.add(assembly);
    PropertyReader reader = new PropertyReader(PropertyReader.systemProperties());
    if (reader.failsOnLeak()) {
      new BuildCheck(
              assembly.diagnostics().leaks(), reader.leaksAllowedIn(), reader.faultsAllowedIn())
          .runAtExit();
    }
    if (withReleaser) {
      assembly.start(openSource());
    }
  }

  /** Starts no releaser, so that a test can run the passes. */
  EbbAllocator(Assembly assembly) {
    super(assembly, null);
    metric = new EbbMetric(assembly);
  }

  /**
   * Returns the allocator that the whole process shares, made from the system properties on first
   * use. Its {@link #close()} only trims, because others may be using it. Under the Java agent,
   * this is the allocator behind Netty's own.
   *
   * @throws IllegalArgumentException if a property has a bad value
   */
  public static EbbAllocator shared() {
    return shared(true);
  }

  /** Only the agent does without the releaser, in copies of Ebb that nobody else can see. */
  static EbbAllocator shared(boolean withReleaser) {
    EbbAllocator allocator = shared;
    if (allocator != null) {
      return allocator;
    }
    // Not a holder class: that would turn a bad property into a NoClassDefFoundError.
    boolean nested =
        SHARED_LOCK.isHeldByCurrentThread(); // The start may log, and the log may allocate.
    if (!nested) {
      SHARED_LOCK.lockPatiently();
    }
    try {
      if (shared == null) {
        Settings settings = builder().settings();
        // Each copy of Netty counts its own memory against its own limit, and so does its Ebb.
        SharedLimit limit = settings.limitIsNettys() ? new SharedLimit() : ProcessLimit.find();
        shared = new EbbAllocator(settings, limit, withReleaser);
      }
      return shared;
    } finally {
      if (!nested) {
        SHARED_LOCK.unlock();
      }
    }
  }

  /**
   * Returns a builder that starts from the defaults and the {@code io.ebb.*} system properties.
   *
   * @throws IllegalArgumentException if a property has a bad value
   */
  public static Builder builder() {
    return new Builder(PropertyReader.systemProperties());
  }

  /** Returns a live view of this allocator's figures. */
  @Override
  public EbbMetric metric() {
    return metric;
  }

  /**
   * Gives every empty page back now, whatever the release delay.
   *
   * <p>It waits briefly for event loops to flush their caches, except when it is called on one.
   *
   * @return the bytes that went back during the call
   */
  public long trim() {
    return assembly.trim();
  }

  /** Returns the buffers that have leaked, or look as if they have, grouped by site. */
  public LeakReport leakReport() {
    return new LeakReport(assembly.diagnostics().leaks().report());
  }

  /**
   * Opens an allocator with a lifetime, such as a connection's or a test's.
   *
   * @param name what reports call the scope
   * @throws IllegalStateException if this allocator is closed
   */
  public BufferScope openScope(String name) {
    requireNonNull(name, "name");
    return new BufferScope(this, openSource(), assembly.diagnostics().leaks().openScope(name));
  }

  /**
   * Says who allocated and who released the guarded buffer behind an NIO view. It doesn't touch the
   * view's bytes, so it is safe on a stale one.
   *
   * @return empty if the buffer wasn't guarded, or its record has been reused
   */
  public Optional<String> describeView(ByteBuffer view) {
    requireNonNull(view, "view");
    return Optional.ofNullable(assembly.diagnostics().guard())
        .flatMap(guard -> guard.describe(view));
  }

  /** Returns a description of where the memory is, by arena and size class, for people to read. */
  public String dumpStats() {
    return this + "\n" + assembly.dump();
  }

  /**
   * Gives back all free memory, and ends the background thread.
   *
   * <p>Live buffers can still be used, grown and copied. The thread stays until the last is gone,
   * to give their memory back as they are released. A request for a new buffer throws {@link
   * IllegalStateException}. Closing again does nothing.
   */
  @Override
  public void close() {
    if (this == shared) {
      assembly.trim();
    } else {
      source = null;
      assembly.close();
    }
  }

  @Override
  boolean isOpen() {
    return !assembly.isClosed();
  }

  @Override
  public String toString() {
    return "EbbAllocator(" + assembly.osDescription() + ")";
  }

  /** The settings for a new allocator. Each call overrides the system property of the same name. */
  public static final class Builder {
    private final PropertyReader reader;
    private @Nullable Long maxDirectMemory;
    private @Nullable ReleaseDelay releaseDelay;
    private @Nullable LeakTracking leakTracking;
    private Guard guard;
    private Wipe wipe;

    /** The agent calls this by reflection to check the values, before Netty is loaded. */
    Builder(Properties properties) {
      reader = new PropertyReader(properties);
      maxDirectMemory = reader.maxDirectMemory().orElse(null);
      releaseDelay =
          reader.isReleaseOff()
              ? null
              : reader.releaseDelay().map(ReleaseDelay::exactly).orElse(ReleaseDelay.DEFAULT);
      leakTracking = reader.choice(LEAK_TRACKING, LeakTracking.class).orElse(null);
      guard = reader.choice(GUARD, Guard.class).orElse(Guard.OFF);
      wipe = reader.choice(WIPE, Wipe.class).orElse(Wipe.OFF);
    }

    /**
     * Limits the direct memory that can be resident. The default is Netty's own limit.
     *
     * @throws IllegalArgumentException unless {@code bytes} is positive
     */
    public Builder maxDirectMemory(long bytes) {
      if (bytes <= 0) {
        throw PropertyReader.invalid(MAX_DIRECT_MEMORY, bytes, "a positive number of bytes");
      }
      maxDirectMemory = bytes;
      return this;
    }

    /**
     * Sets how long a page stays empty before it goes back. Without this call it is 2 seconds,
     * longer for what waves of load need, and shorter for what lies far above the recent peak.
     *
     * @throws IllegalArgumentException unless {@code delay} is from zero to 365 days
     */
    public Builder releaseDelay(Duration delay) {
      if (!PropertyReader.isValidDelay(requireNonNull(delay, RELEASE_DELAY))) {
        throw PropertyReader.invalid(RELEASE_DELAY, delay, "from zero to 365 days");
      }
      releaseDelay = ReleaseDelay.exactly(delay);
      return this;
    }

    /** Gives memory back only on {@link EbbAllocator#trim()}, at the limit and on closing. */
    public Builder releaseDelayOff() {
      releaseDelay = null;
      return this;
    }

    /** Sets which buffers are tracked. By default this follows Netty's leak detection level. */
    public Builder leakTracking(LeakTracking tracking) {
      leakTracking = requireNonNull(tracking, LEAK_TRACKING);
      return this;
    }

    /** Sets which direct buffers are guarded against use after release. The default is none. */
    public Builder guard(Guard level) {
      guard = requireNonNull(level, GUARD);
      return this;
    }

    /** Sets what overwrites the bytes of a released buffer. The default is nothing. */
    public Builder wipe(Wipe mode) {
      wipe = requireNonNull(mode, WIPE);
      return this;
    }

    /**
     * Creates the allocator.
     *
     * @throws UnsupportedOperationException if the guard is {@link Guard#ALL} and can't work here
     */
    public EbbAllocator build() {
      return new EbbAllocator(settings());
    }

    private @Nullable Tracking tracking() {
      if (reader.failsOnLeak()) {
        return Tracking.ALL;
      }
      return leakTracking == null ? null : Tracking.valueOf(leakTracking.name());
    }

    Settings settings() {
      long limit = maxDirectMemory != null ? maxDirectMemory : NettyInternals.maxDirectMemory();
      reader.logDoubts(limit);
      return new Settings(
          limit,
          maxDirectMemory == null,
          releaseDelay,
          tracking(),
          Tracking.valueOf(guard.name()),
          wipe == Wipe.OFF ? null : Byte.valueOf(wipe == Wipe.POISON ? Wiper.POISON : 0),
          reader.keepsRequestPaths());
    }
  }
}
