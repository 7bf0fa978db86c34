package io.ebb;

import io.ebb.internal.diagnostics.leak.Handler;
import io.ebb.internal.diagnostics.report.ReportText;
import io.ebb.internal.diagnostics.report.Site;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Suspect buffers that share their evidence, allocation stack and last handler. Immutable. */
public final class LeakSite {
  /** Why the buffers are in the report. */
  public enum Evidence {
    /** They were garbage-collected without a release. This proves a leak. */
    COLLECTED,
    /** They are live although their scope has closed. This is exact, until they are released. */
    OUTLIVED_SCOPE,
    /** They have been live for 5 seconds or more. That is a leak only if nothing needs them. */
    OLD,
    /** They are live in a scope that is still open. Only that scope's own report lists them. */
    LIVE_IN_SCOPE
  }

  /** What the last minutes show of the buffers with this stack and last handler. */
  public enum Trend {
    /** More and more of them stay, as in a leak, or in a cache that is still filling. */
    GROWING,
    /** They have levelled off, as in a cache that has filled. */
    STEADY,
    /** Half or more were released again, as by a slow reader that caught up. */
    DRAINING,
    /** The site is too young or has too few samples, or the report is a scope's. */
    UNKNOWN
  }

  private final Site site;
  private final long ageNanos;

  LeakSite(Site site, long ageNanos) {
    this.site = site;
    this.ageNanos = ageNanos;
  }

  /** Returns why the buffers are in the report. */
  public Evidence evidence() {
    return Evidence.valueOf(site.proof().name());
  }

  /** Returns the number of buffers. */
  public long count() {
    return site.count();
  }

  /**
   * Returns the sum of their capacities. It is 0 for composites: components have their own sites.
   */
  public long bytes() {
    return site.bytes();
  }

  /** Returns whether the count and the bytes are scaled up from a sample. */
  public boolean isEstimate() {
    return site.estimate();
  }

  /** Returns whether the site is growing. */
  public Trend trend() {
    return Trend.valueOf(site.growth().trend().name());
  }

  /** Returns how fast its bytes have changed of late. It is negative if they fell. */
  public double bytesPerSecond() {
    return site.growth().bytesPerSecond();
  }

  /** Returns the age of the oldest buffer, or of the scope if the buffers weren't tracked. */
  public Duration age() {
    return Duration.ofNanos(ageNanos);
  }

  /**
   * Returns the allocating stack, from the caller down. It is empty for a scope's buffers that were
   * counted but not tracked. For buffers that were sampled only as they grew, it is that stack.
   */
  public List<StackTraceElement> stack() {
    return site.stack();
  }

  /** Returns the pipeline name of the handler that last had the buffers, if it is known. */
  public Optional<String> handlerName() {
    return Optional.ofNullable(site.handler()).map(Handler::name);
  }

  /** Returns that handler's class name. */
  public Optional<String> handlerClass() {
    return Optional.ofNullable(site.handler()).map(Handler::className);
  }

  /**
   * Returns the application's line to look at, if Ebb knows one: a retain that no release matches,
   * else the last line that used most of the buffers, else the one that allocated them.
   */
  public Optional<StackTraceElement> line() {
    return site.line();
  }

  /**
   * Returns the request that most of the buffers came with, such as {@code POST /orders}, or {@code
   * outgoing GET /stock} for one that this process sent. Only the agent knows requests.
   */
  public Optional<String> request() {
    return site.clues().requests().main();
  }

  /** Returns the last hint that the program gave the oldest buffer through {@code touch}. */
  public Optional<String> hint() {
    return Optional.ofNullable(site.oldest().hint());
  }

  /** Returns the name of the oldest buffer's scope. */
  public Optional<String> scope() {
    return Optional.ofNullable(site.oldest().scope());
  }

  @Override
  public String toString() {
    return ReportText.summary(site);
  }
}
