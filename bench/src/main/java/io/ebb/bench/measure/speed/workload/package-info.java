/** The code that JMH measures. It runs in the forked JVMs. */
@NullMarked
package io.ebb.bench.measure.speed.workload;

import org.jspecify.annotations.NullMarked;
