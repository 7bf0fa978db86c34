/** The memory of the process that isn't Ebb's, to tell whose a growth is. */
@NullMarked
package io.ebb.internal.diagnostics.process;

import org.jspecify.annotations.NullMarked;
