/**
 * Reaches a <b>target</b>, a local JVM that runs Ebb, through the JDK's attach mechanism.
 *
 * <p>A {@code Target} is what can be learnt without touching the process. A {@code Session} loads
 * the probe into it and asks questions, and gets one {@code Answer} for each allocator. Only the
 * command calls this package.
 */
@NullMarked
package io.ebb.agent.command.attach;

import org.jspecify.annotations.NullMarked;
