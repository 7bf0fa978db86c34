package io.ebb.internal.diagnostics.report;

/**
 * An allocator's or a scope's exact counts.
 *
 * @param headroom how many more bytes of direct memory could be live under the limit
 */
public record Totals(long liveBuffers, long liveBytes, long headroom) {}
