/** Subjects that manage no memory, to show what a row costs whatever the allocator. */
@NullMarked
package io.ebb.bench.support.floor;

import org.jspecify.annotations.NullMarked;
