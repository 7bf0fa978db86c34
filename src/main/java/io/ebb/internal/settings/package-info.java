/**
 * Reads and checks the {@code io.ebb.*} properties. The agent does so before any Netty is loaded.
 * The names that the agent and the library share are here too.
 */
@NullMarked
package io.ebb.internal.settings;

import org.jspecify.annotations.NullMarked;
