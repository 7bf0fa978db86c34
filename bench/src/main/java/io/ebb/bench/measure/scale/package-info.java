/** Cost per operation and per releaser pass as loops and live buffers multiply. */
@NullMarked
package io.ebb.bench.measure.scale;

import org.jspecify.annotations.NullMarked;
