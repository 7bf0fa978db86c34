/**
 * The <b>entry point</b> through which the command in the agent's jar reaches a running Ebb.
 *
 * <p>A <b>copy</b> is one class loader's Ebb, and a JVM may have several. Each keeps a list of its
 * allocators, and gives one <b>answer</b> for each to a <b>request</b>. {@code EbbAllocator} calls
 * {@code Allocators}, and the command calls {@code Control} by reflection.
 */
@NullMarked
package io.ebb.internal.control;

import org.jspecify.annotations.NullMarked;
