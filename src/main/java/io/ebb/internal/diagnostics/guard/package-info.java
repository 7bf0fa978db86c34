/**
 * Hands buffers out through shadow pages, so that a view used after the release faults.
 *
 * <p>A buffer's bytes lie in <i>canonical</i> pages, which it shares. Its <i>shadow</i> is a second
 * mapping of them that is its alone. A released shadow is <i>dead</i>, and waits in the
 * <i>quarantine</i>, while the <i>journal</i> keeps its record in a file that survives a crash. The
 * {@code buffer} and {@code assembly} packages call this one, on any thread, and the command in the
 * agent's jar calls {@code JournalReader}.
 */
@NullMarked
package io.ebb.internal.diagnostics.guard;

import org.jspecify.annotations.NullMarked;
