/** What Netty loads as a service. Not part of the API. */
@NullMarked
package io.ebb.channel.internal;

import org.jspecify.annotations.NullMarked;
