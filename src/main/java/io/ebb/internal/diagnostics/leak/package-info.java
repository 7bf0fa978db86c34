/**
 * Keeps a record of some or all live buffers: who allocated each, and who had it last.
 *
 * <p>A buffer with a <i>record</i> is <i>tracked</i>. A record's <i>weight</i> is how many buffers
 * it stands for: one over the chance with which it was <i>picked</i>. A <i>band</i> is the sizes
 * from one power of two to the next. A <i>trace</i> is cheap to take and dear to <i>read</i>, so
 * allocating only takes it. The {@code buffer} package writes records and the {@code report}
 * package reads them, on any thread, and neither waits for the other. The public API, {@code
 * assembly}, {@code agent} and {@code control} set the level and open scopes.
 */
@NullMarked
package io.ebb.internal.diagnostics.leak;

import org.jspecify.annotations.NullMarked;
