/** The agent's log, threads and permissions. Any part of the agent may call this. */
@NullMarked
package io.ebb.agent.support;

import org.jspecify.annotations.NullMarked;
