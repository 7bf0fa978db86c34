/**
 * Puts the parts of one allocator together, from its settings.
 *
 * <p>An <b>assembly</b> is two pools, their releaser, the leak tracker and the guard. A
 * <b>shortage</b> is what a pool turns to when memory runs out, and a <b>refusal</b> is the error
 * that follows. The public API, {@code agent} and {@code control} call this package.
 */
@NullMarked
package io.ebb.internal.assembly;

import org.jspecify.annotations.NullMarked;
