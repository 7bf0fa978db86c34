/**
 * Maps memory and gives pages back.
 *
 * <p>A <b>region</b> is memory as Java reaches it: a direct buffer over an <b>address range</b>, or
 * an array. {@code space} maps regions, {@code release} gives their pages back, and {@code guard}
 * aliases them. This package uses neither Netty nor the rest of Ebb, so that the agent can load it
 * once for the process.
 */
@NullMarked
package io.ebb.internal.os;

import org.jspecify.annotations.NullMarked;
