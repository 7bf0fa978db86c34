/** The {@code ByteBuf} classes, and what happens when one is made, moved or released. */
@NullMarked
package io.ebb.internal.buffer;

import org.jspecify.annotations.NullMarked;
