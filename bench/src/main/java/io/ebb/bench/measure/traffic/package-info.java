/** Speed and footprint on a user's own sizes. */
@NullMarked
package io.ebb.bench.measure.traffic;

import org.jspecify.annotations.NullMarked;
