/**
 * The bottom layer: a pool's addresses, and what they cost.
 *
 * <p>A <b>mapping</b> is a region with a number and a page map. A <b>handle</b> names a place in
 * one. <b>Held</b> bytes are those that can be resident, and the <b>limit</b> caps them. The layers
 * above cut mappings up, each under a lock of its own, and show the releaser their <b>pieces</b>
 * through {@link io.ebb.internal.space.Sweepable}. Any of those layers may call this one. {@code
 * buffer} reads handles, and {@code assembly} sets the limit.
 */
@NullMarked
package io.ebb.internal.space;

import org.jspecify.annotations.NullMarked;
