/** Hands buffers out through shadow pages, so that a view used after the release faults. */
@NullMarked
package io.ebb.internal.guard;

import org.jspecify.annotations.NullMarked;
