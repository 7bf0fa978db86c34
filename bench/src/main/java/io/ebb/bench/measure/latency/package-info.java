/** Tail latency of allocate and release while the releaser works. */
@NullMarked
package io.ebb.bench.measure.latency;

import org.jspecify.annotations.NullMarked;
