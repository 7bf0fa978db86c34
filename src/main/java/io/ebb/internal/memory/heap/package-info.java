/**
 * The arrays behind heap buffers. No page of an array can go back, so none of the chunks' machinery
 * applies: an array is reused while it is cached, and otherwise left to the garbage collector.
 */
@NullMarked
package io.ebb.internal.memory.heap;

import org.jspecify.annotations.NullMarked;
