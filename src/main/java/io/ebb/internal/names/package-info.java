/** The names that the agent, the command and the library share. */
@NullMarked
package io.ebb.internal.names;

import org.jspecify.annotations.NullMarked;
