/** Races between two threads, run by jcstress. */
@NullMarked
package io.ebb.jcstress;

import org.jspecify.annotations.NullMarked;
