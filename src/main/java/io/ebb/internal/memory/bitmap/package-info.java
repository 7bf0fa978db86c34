/**
 * Bitmap allocation on offsets, after Linux's per-CPU allocator. No Netty, no OS, no threads.
 *
 * <p>A <b>bitmap chunk</b> is a row of <b>units</b>, cut into <b>areas</b>. A <b>hint</b> names its
 * longest free stretch, for the chunk and for each <b>block</b> of units. Two words differ from the
 * layers above: a <b>free run</b> is such a stretch, and a <b>chunk slot</b> is a group of chunks
 * with about as much free space. {@code small} and {@code guard} call this package, under their own
 * locks.
 */
@NullMarked
package io.ebb.internal.memory.bitmap;

import org.jspecify.annotations.NullMarked;
