/** Finds the connections whose bytes pile up. Such a pile is a <b>backlog</b>, and no leak. */
@NullMarked
package io.ebb.internal.diagnostics.backlog;

import org.jspecify.annotations.NullMarked;
