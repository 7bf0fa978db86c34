/** Keeps the name under which users run the reader of the guard's journal. */
@NullMarked
package io.ebb.internal.guard;

import org.jspecify.annotations.NullMarked;
