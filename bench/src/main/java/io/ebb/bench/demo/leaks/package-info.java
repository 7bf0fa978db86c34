/** The leak demo: a small server with two planted bugs, and what Ebb says about them. */
@NullMarked
package io.ebb.bench.demo.leaks;

import org.jspecify.annotations.NullMarked;
