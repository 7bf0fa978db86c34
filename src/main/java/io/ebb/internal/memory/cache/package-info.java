/**
 * Which cache serves this thread, and the stacks in it.
 *
 * <p>A <b>cache</b> keeps free slots for one thread at a time, direct and heap, and has an arena
 * behind it. An event loop has one of its own. Other threads borrow a <b>stripe</b> for each call.
 * To <b>refill</b> is to fetch slots from the layer below, and to <b>flush</b> is to send them
 * back.
 */
@NullMarked
package io.ebb.internal.memory.cache;

import org.jspecify.annotations.NullMarked;
