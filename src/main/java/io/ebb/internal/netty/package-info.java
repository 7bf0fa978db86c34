/**
 * What Ebb needs from Netty beyond its public API, and the settings of Netty's that Ebb honours.
 *
 * <p>Only {@link io.ebb.internal.netty.NettyInternals} uses {@code io.netty.util.internal}, so a
 * new release of Netty can break one class. Any package but {@code os} may call these.
 */
@NullMarked
package io.ebb.internal.netty;

import org.jspecify.annotations.NullMarked;
