/** What the commands that run a real server share: sockets, payloads and the server's process. */
@NullMarked
package io.ebb.bench.support.loopback;

import org.jspecify.annotations.NullMarked;
