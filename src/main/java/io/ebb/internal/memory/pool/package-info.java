/**
 * The top of the memory layers: it sends each request to its tier.
 *
 * <p>A <b>pool</b> is all memory of one allocator. Buffers allocate, resize and free through {@link
 * io.ebb.internal.memory.pool.Pool}, and metrics read {@link
 * io.ebb.internal.memory.pool.PoolStats}. Only here does a request reclaim memory, and so never
 * under a lock.
 */
@NullMarked
package io.ebb.internal.memory.pool;

import org.jspecify.annotations.NullMarked;
