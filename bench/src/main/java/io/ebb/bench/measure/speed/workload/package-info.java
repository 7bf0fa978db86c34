/** The code that is timed. It runs in the child JVMs, and uses only Netty's interfaces. */
@NullMarked
package io.ebb.bench.measure.speed.workload;

import org.jspecify.annotations.NullMarked;
