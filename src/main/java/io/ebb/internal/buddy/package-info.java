/** Buddy allocation on offsets, in units of one smallest block. No Netty, no OS, no threads. */
@NullMarked
package io.ebb.internal.buddy;

import org.jspecify.annotations.NullMarked;
