/** Maps memory, gives pages back and tells the time. */
@NullMarked
package io.ebb.internal.os;

import org.jspecify.annotations.NullMarked;
