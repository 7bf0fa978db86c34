/** Bitmap allocation on offsets, after Linux's per-CPU allocator. No Netty, no OS, no threads. */
@NullMarked
package io.ebb.internal.bitmap;

import org.jspecify.annotations.NullMarked;
