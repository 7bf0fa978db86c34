/** Cost per operation and per releaser pass as loops and live buffers multiply. */
@NullMarked
package io.ebb.bench.scale;

import org.jspecify.annotations.NullMarked;
