/**
 * Memory by the page: buddy chunks and huge mappings.
 *
 * <p>A <b>buddy chunk</b> is a mapping of 4 MiB, cut into <b>blocks</b>: large buffers, and the
 * bitmap chunks of arenas. Each arena has a <b>list</b> of such chunks, with a lock of its own. A
 * <b>huge mapping</b> holds buffers that no block can.
 *
 * <p>{@code pool} calls this layer for buffers, {@code small} for its chunks, and {@code release}
 * to sweep it. An arena may hold its lock meanwhile, never the other way round.
 */
@NullMarked
package io.ebb.internal.large;

import org.jspecify.annotations.NullMarked;
