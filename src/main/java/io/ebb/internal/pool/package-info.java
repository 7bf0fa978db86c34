/**
 * The top of the memory layers: it sends each request to its tier.
 *
 * <p>A <b>pool</b> is all memory of one kind, direct or heap, and its <b>tiers</b> serve the
 * different sizes. Buffers allocate, resize and free through {@link io.ebb.internal.pool.Pool}, and
 * metrics read {@link io.ebb.internal.pool.PoolStats}. Only here does a request map more memory or
 * reclaim some, and so never under a lock.
 */
@NullMarked
package io.ebb.internal.pool;

import org.jspecify.annotations.NullMarked;
