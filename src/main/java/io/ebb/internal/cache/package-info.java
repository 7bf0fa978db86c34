/**
 * Which cache serves this thread, and the stacks in it.
 *
 * <p>A <b>cache</b> keeps free slots for one thread at a time, and has an arena behind it. An event
 * loop has a <b>loop cache</b> of its own. Other threads borrow a <b>stripe</b> for each call. To
 * <b>refill</b> is to fetch slots from the arena, and to <b>flush</b> is to send them home. {@code
 * pool} allocates through this layer, and {@code release} flushes it. The packages above those only
 * make its budget and read its counts.
 */
@NullMarked
package io.ebb.internal.cache;

import org.jspecify.annotations.NullMarked;
