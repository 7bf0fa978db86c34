/** Hands out memory: caches, heaps, runs, chunks and the limit. */
@NullMarked
package io.ebb.internal.heap;

import org.jspecify.annotations.NullMarked;
