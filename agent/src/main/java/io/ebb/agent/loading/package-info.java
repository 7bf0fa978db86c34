/**
 * The class loaders for what the jar hides under {@code META-INF/ebb}.
 *
 * <p>Each Netty gets a <em>copy</em> of the library, linked to it and relocated as it is. The
 * <em>process loader</em> holds what needs no Netty and must exist once: the calls to the OS, and
 * JNA. Any part of the agent may call {@link io.ebb.agent.loading.Library}.
 */
@NullMarked
package io.ebb.agent.loading;

import org.jspecify.annotations.NullMarked;
