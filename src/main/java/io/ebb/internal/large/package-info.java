/**
 * Memory by the page: buddy chunks and huge mappings.
 *
 * <p>A <b>buddy chunk</b> is a mapping of 4 MiB, cut into <b>blocks</b>: large buffers, and the
 * bitmap chunks of arenas. Each arena has a <b>list</b> of such chunks, with a lock of its own and
 * a <b>shelf</b> of blocks that were just freed. <b>Slack</b> is what a block from the shelf has
 * beyond its buffer. A <b>huge mapping</b> holds one buffer that no block can.
 *
 * <p>{@code pool} calls this layer for buffers, {@code small} for its chunks, and {@code release}
 * to sweep it. An arena may hold its lock meanwhile, never the other way round.
 */
@NullMarked
package io.ebb.internal.large;

import org.jspecify.annotations.NullMarked;
