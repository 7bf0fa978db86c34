package io.ebb.internal.buffer;

import io.ebb.internal.guard.ShadowGuard;
import io.ebb.internal.leak.CountSampler;
import io.ebb.internal.leak.LeakTracker;
import org.jspecify.annotations.Nullable;

/**
 * What an allocator and its scopes do to buffers in order to find bugs.
 *
 * @param guardSampler picks the buffers to guard; null for all of them
 */
public record Diagnostics(
    LeakTracker tracker,
    @Nullable ShadowGuard guard,
    @Nullable CountSampler guardSampler,
    @Nullable Wiper wiper) {

  boolean leavesMemoryAlone() {
    return guard == null && wiper == null;
  }

  boolean guardsNext() {
    return guard != null && (guardSampler == null || guardSampler.sample() > 0);
  }
}
