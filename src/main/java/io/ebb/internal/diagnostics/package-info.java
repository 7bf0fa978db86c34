/**
 * The diagnostics wing: all that finds and explains a program's mistakes.
 *
 * <p>It sees the buffers through a {@link io.ebb.internal.diagnostics.BufferWatcher}, and may read
 * the memory wing's figures. Nothing in the memory wing knows of it.
 */
@NullMarked
package io.ebb.internal.diagnostics;

import org.jspecify.annotations.NullMarked;
