/**
 * Resident memory after a burst, through waves of them, and under a long churn of large buffers.
 */
@NullMarked
package io.ebb.bench.measure.memory;

import org.jspecify.annotations.NullMarked;
