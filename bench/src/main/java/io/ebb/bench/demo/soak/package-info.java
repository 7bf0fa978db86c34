/** The soak: a long, unruly load on one server, and a verdict on its bytes and its memory. */
@NullMarked
package io.ebb.bench.demo.soak;

import org.jspecify.annotations.NullMarked;
