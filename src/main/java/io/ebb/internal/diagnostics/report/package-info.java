/**
 * Weighs the evidence in the leak records, for reports and for the log.
 *
 * <p>A <i>spot</i> is a stack and a last handler. A <i>site</i> is the suspect buffers of one spot
 * that share their <i>proof</i>. Every ten seconds the releaser takes a <i>survey</i> of the spots,
 * and their <i>history</i> shows a <i>trend</i>. {@code assembly}, {@code agent}, {@code control}
 * and the public classes call this one. Its locks are brief, because an event loop may close a
 * scope or meet a refusal.
 */
@NullMarked
package io.ebb.internal.diagnostics.report;

import org.jspecify.annotations.NullMarked;
