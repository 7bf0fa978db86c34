/**
 * The <b>probe</b>: the part of the command that runs inside the <b>target</b>, the JVM that is
 * being inspected.
 *
 * <p>These classes travel in a jar of their own, so they may use nothing but {@code java.base} and
 * {@code java.instrument}. A target keeps the first version that it loads, so their behaviour is
 * frozen: new requests belong in the library's entry point. Only {@code attach} calls them.
 */
@NullMarked
package io.ebb.agent.command.probe;

import org.jspecify.annotations.NullMarked;
