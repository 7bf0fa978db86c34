/**
 * Memory from 64 KiB to 4 MiB.
 *
 * <p>A <b>buddy chunk</b> is a span of 4 MiB, cut into <b>blocks</b>: large buffers, and the bitmap
 * chunks of arenas. Each arena has a <b>list</b> of such chunks, with a lock of its own. An arena's
 * lock comes before a list's, and that before the lock of the address space.
 */
@NullMarked
package io.ebb.internal.memory.large;

import org.jspecify.annotations.NullMarked;
