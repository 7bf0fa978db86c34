/**
 * Puts a Netty on Ebb, at its first allocation.
 *
 * <p>Only that Netty's own classes refer strongly to its <em>takeover</em> and its copy of Ebb.
 * Threads and JMX refer weakly, so that an undeployed application is collected with both. The
 * rewritten allocators call {@link io.ebb.agent.takeover.Hook}.
 */
@NullMarked
package io.ebb.agent.takeover;

import org.jspecify.annotations.NullMarked;
