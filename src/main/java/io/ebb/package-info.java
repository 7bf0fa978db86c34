/** Ebb's public API. Start at {@link io.ebb.EbbAllocator}. */
@NullMarked
package io.ebb;

import org.jspecify.annotations.NullMarked;
