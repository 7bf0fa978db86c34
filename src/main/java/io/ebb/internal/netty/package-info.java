/**
 * What Ebb needs from Netty beyond its public API, and the settings of Netty's that Ebb honours.
 *
 * <p>Only {@link io.ebb.internal.netty.NettyInternals} uses {@code io.netty.util.internal}, apart
 * from its logging, so a new release of Netty can break one class. Any package but {@code os} and
 * the algorithms may call these.
 */
@NullMarked
package io.ebb.internal.netty;

import org.jspecify.annotations.NullMarked;
