/** The {@code methods} part: each family of {@code ByteBuf} methods, with and without the agent. */
@NullMarked
package io.ebb.bench.measure.methods;

import org.jspecify.annotations.NullMarked;
