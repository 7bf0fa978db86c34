/**
 * Buddy allocation on offsets. No Netty, no OS, no threads.
 *
 * <p>A chunk has 1,024 <b>units</b>. A <b>block</b> is a power of two of them, aligned to its size,
 * and a <b>range</b> is all the free units between two taken ones. {@code large} calls this
 * package, under its own locks.
 */
@NullMarked
package io.ebb.internal.memory.buddy;

import org.jspecify.annotations.NullMarked;
