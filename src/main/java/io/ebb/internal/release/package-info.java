/** Finds the pages that hold no live buffer, and gives them back in the background. */
@NullMarked
package io.ebb.internal.release;

import org.jspecify.annotations.NullMarked;
