/**
 * The library's side of the Java agent.
 *
 * <p>An <em>account</em> makes one kind of buffer, direct or heap, in the name of one of Netty's
 * allocators, its <em>owner</em>. Only {@code io.ebb} and the code that the agent adds to Netty may
 * call this package.
 */
@NullMarked
package io.ebb.internal.agent;

import org.jspecify.annotations.NullMarked;
