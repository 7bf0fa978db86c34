/**
 * The command, {@code java -jar ebb-agent.jar}, with a class for each subcommand. It runs in a JVM
 * of its own, and the agent never calls it.
 */
@NullMarked
package io.ebb.agent.command;

import org.jspecify.annotations.NullMarked;
