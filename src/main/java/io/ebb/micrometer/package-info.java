/** An allocator's metrics as Micrometer meters. Needs {@code io.micrometer:micrometer-core}. */
@NullMarked
package io.ebb.micrometer;

import org.jspecify.annotations.NullMarked;
