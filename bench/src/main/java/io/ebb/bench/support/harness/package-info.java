/** The fair set-up that all parts share: options, allocators and their child JVMs. */
@NullMarked
package io.ebb.bench.support.harness;

import org.jspecify.annotations.NullMarked;
