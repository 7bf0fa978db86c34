/** What Ebb needs from Netty's internal package, in one place. */
@NullMarked
package io.ebb.internal.netty;

import org.jspecify.annotations.NullMarked;
