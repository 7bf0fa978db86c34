/**
 * The Java agent. The JVM calls {@code Launcher}, in {@code src/java8}; nothing here is API.
 *
 * <p>These classes sit on the application's class path, where there may be no Netty or several, so
 * they name no type of Netty's or of the library's.
 */
@NullMarked
package io.ebb.agent;

import org.jspecify.annotations.NullMarked;
