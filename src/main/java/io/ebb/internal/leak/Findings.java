package io.ebb.internal.leak;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A leak report's contents, at one moment.
 *
 * @param scope null in a report on the whole allocator
 * @param sites largest first
 * @param handlersNamed whether Netty's pipelines tell buffers who handles them
 */
public record Findings(
    @Nullable String scope,
    List<Site> sites,
    long liveBuffers,
    long liveBytes,
    long droppedRecords,
    Tracking tracking,
    boolean handlersNamed,
    long now) {

  public long ageOf(Site site) {
    return Math.max(0, now - site.allocatedAt());
  }
}
