/**
 * The releaser: when empty pages go back to the OS, and how.
 *
 * <p>A <b>pass</b> is one wake-up of the releaser's thread. {@link
 * io.ebb.internal.memory.release.ReleasePolicy} says <i>how much</i> stays, from the history of
 * demand. A <b>sweep</b> walks the pool's pieces to find empty pages or to give them back. To
 * <b>reclaim</b> is to sweep at once, for a request at the limit or for {@code trim()}.
 */
@NullMarked
package io.ebb.internal.memory.release;

import org.jspecify.annotations.NullMarked;
