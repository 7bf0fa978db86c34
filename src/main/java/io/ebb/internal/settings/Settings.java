package io.ebb.internal.settings;

import io.ebb.internal.diagnostics.leak.Tracking;
import io.ebb.internal.memory.release.ReleaseDelay;
import org.jspecify.annotations.Nullable;

/**
 * An allocator's settings, already checked.
 *
 * @param limitIsNettys whether nobody gave Ebb a limit, so that it has taken Netty's
 * @param releaseDelay null if only {@code trim()} and the limit give memory back
 * @param leakTracking null to follow Netty's leak level
 * @param guard which direct buffers are guarded
 * @param wipeWith null to leave released bytes as they are
 */
public record Settings(
    long maxDirectMemory,
    boolean limitIsNettys,
    @Nullable ReleaseDelay releaseDelay,
    @Nullable Tracking leakTracking,
    Tracking guard,
    @Nullable Byte wipeWith,
    boolean requestPaths) {}
