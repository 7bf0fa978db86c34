/** Puts the parts of one allocator together, from its settings. */
@NullMarked
package io.ebb.internal.core;

import org.jspecify.annotations.NullMarked;
