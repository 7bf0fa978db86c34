/**
 * The {@code ByteBuf} classes, and what happens when one is made, moved or released.
 *
 * <p>A buffer comes from a <b>source</b>, one for each allocator or scope. It takes the <b>short
 * path</b> if a cache has its slot and the source's <b>watcher</b> lets it pass. A <b>foreign</b>
 * buffer is one that isn't Ebb's.
 */
@NullMarked
package io.ebb.internal.memory.buffer;

import org.jspecify.annotations.NullMarked;
