/** What the commands that run a real server share: sockets, payloads and the server's process. */
@NullMarked
package io.ebb.bench.loopback;

import org.jspecify.annotations.NullMarked;
