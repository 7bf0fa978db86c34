/**
 * Memory up to 64 KiB: arenas and their runs.
 *
 * <p>An <b>arena</b> stands behind one cache. It takes <b>bitmap chunks</b> from the buddy chunks
 * and cuts them into <b>areas</b>. Each area holds a <b>run</b> of equal <b>slots</b> of one
 * <b>size class</b>. The arena's lock guards all of these. {@code cache} calls this layer for
 * slots, {@code pool} to add room, and {@code release} to sweep it.
 */
@NullMarked
package io.ebb.internal.memory.small;

import org.jspecify.annotations.NullMarked;
