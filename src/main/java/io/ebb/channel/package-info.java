/** Puts Netty's channels on Ebb. Needs {@code netty-transport}. */
@NullMarked
package io.ebb.channel;

import org.jspecify.annotations.NullMarked;
