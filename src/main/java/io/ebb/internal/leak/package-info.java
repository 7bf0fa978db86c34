/** Samples allocations, and groups the suspects by site. */
@NullMarked
package io.ebb.internal.leak;

import org.jspecify.annotations.NullMarked;
