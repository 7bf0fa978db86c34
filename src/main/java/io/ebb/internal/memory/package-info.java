/**
 * The memory wing: all that it takes to hand out a buffer and to give its pages back.
 *
 * <p>Its packages are layers, from {@code buffer} at the top to {@code space} at the bottom, and
 * each calls only those below it. None of them knows the other wing, which sees the buffers through
 * {@link io.ebb.internal.memory.buffer.Watcher}.
 */
@NullMarked
package io.ebb.internal.memory;

import org.jspecify.annotations.NullMarked;
