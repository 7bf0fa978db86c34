/** Servers that move large frames and hold backlogs, over real connections on loopback. */
@NullMarked
package io.ebb.bench.measure.sockets;

import org.jspecify.annotations.NullMarked;
