/** The bitmap chunks alone: what a free costs in each order, and at ten times the objects. */
@NullMarked
package io.ebb.bench.measure.bitmap;

import org.jspecify.annotations.NullMarked;
