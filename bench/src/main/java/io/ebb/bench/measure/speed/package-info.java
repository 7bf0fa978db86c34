/** The speed rows: timing them by turns or under JMH, and comparing the allocators. */
@NullMarked
package io.ebb.bench.measure.speed;

import org.jspecify.annotations.NullMarked;
