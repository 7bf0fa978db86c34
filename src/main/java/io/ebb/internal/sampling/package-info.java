/**
 * Decides which allocations stand for the rest. It knows sizes, and nothing of buffers.
 *
 * <p>An allocation is <i>picked</i> with a known chance, and its <i>weight</i> is one over that
 * chance, so sums of weights are unbiased. A <i>band</i> is the sizes from one power of two to the
 * next. The {@code leak}, {@code buffer} and {@code assembly} packages call this one, on any
 * thread.
 */
@NullMarked
package io.ebb.internal.sampling;

import org.jspecify.annotations.NullMarked;
