/**
 * The bottom layer: a pool's addresses, and what they cost.
 *
 * <p>A <b>mapping</b> is a region with a number and a page map, and a <b>handle</b> names a place
 * in one. Mappings are cut into <b>spans</b>: buddy chunks and huge buffers. <b>Held</b> bytes are
 * those that can be resident, and the <b>limit</b> caps them. The layers above keep their chunks
 * with <b>owners</b>, each under a lock of its own, and show the releaser their <b>pieces</b>.
 */
@NullMarked
package io.ebb.internal.memory.space;

import org.jspecify.annotations.NullMarked;
