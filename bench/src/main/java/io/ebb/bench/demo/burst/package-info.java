/** The demo: one burst, three allocators, and a chart of each server's resident memory. */
@NullMarked
package io.ebb.bench.demo.burst;

import org.jspecify.annotations.NullMarked;
