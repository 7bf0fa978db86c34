/** The real-server benchmark: HTTP, WebSocket and TLS, where only the allocator changes. */
@NullMarked
package io.ebb.bench.measure.servers;

import org.jspecify.annotations.NullMarked;
