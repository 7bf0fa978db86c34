/** Buffer sizes: named patterns, and histograms read from a file. */
@NullMarked
package io.ebb.bench.support.sizes;

import org.jspecify.annotations.NullMarked;
