/**
 * Work on a range of a region, which knows nothing of the buffer that owns the range. Only {@code
 * internal.buffer} calls this.
 */
@NullMarked
package io.ebb.internal.bytes;

import org.jspecify.annotations.NullMarked;
