/**
 * Joins the two wings of one allocator: {@code memory} and {@code diagnostics}. Both stand on
 * {@code os}, {@code jvm} and {@code netty}. The public API, {@code agent} and {@code control}
 * start here.
 */
@NullMarked
package io.ebb.internal;

import org.jspecify.annotations.NullMarked;
