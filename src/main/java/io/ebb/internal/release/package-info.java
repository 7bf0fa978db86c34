/**
 * The releaser: when empty pages go back to the OS, and how.
 *
 * <p>A <b>pass</b> is one wake-up of the releaser's thread. {@link
 * io.ebb.internal.release.ReleasePolicy} says <i>when</i>: whether a pass sweeps a pool, and how
 * long a page waits. A <b>sweep</b> walks the pool's pieces, and {@link
 * io.ebb.internal.release.Sweep} is <i>how</i>. To <b>reclaim</b> is to sweep at once, for a
 * request at the limit or for {@code trim()}. {@code pool} calls this layer to reclaim, and the
 * allocator to run passes.
 */
@NullMarked
package io.ebb.internal.release;

import org.jspecify.annotations.NullMarked;
