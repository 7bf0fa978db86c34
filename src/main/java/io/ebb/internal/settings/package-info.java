/**
 * Reads and checks the {@code io.ebb.*} properties. The agent does so before any Netty is loaded.
 */
@NullMarked
package io.ebb.internal.settings;

import org.jspecify.annotations.NullMarked;
