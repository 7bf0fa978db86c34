/**
 * Ways around the JVM's habits: a lock that no virtual thread unmounts on, a call that the JIT
 * can't inline, questions about threads and frames, and the clock. Any package but {@code os} and
 * the algorithms may call these, and they call none.
 */
@NullMarked
package io.ebb.internal.jvm;

import org.jspecify.annotations.NullMarked;
