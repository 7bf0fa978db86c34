/**
 * The {@code ByteBuf} classes, and what happens when one is made, moved or released.
 *
 * <p>A buffer comes from a <b>source</b>, one for each allocator or scope, and holds a pool's
 * handle. It is <b>plain</b> unless it has <b>details</b>: its leak record, and a <b>placement</b>
 * that describes its memory apart from it. A <b>foreign</b> buffer is one that isn't Ebb's. {@code
 * assembly} makes the sources, and the allocators and {@code agent} call them.
 */
@NullMarked
package io.ebb.internal.buffer;

import org.jspecify.annotations.NullMarked;
