/**
 * The changes to Netty's classes as they load.
 *
 * <p>A rewritten class is <em>inert</em>: it behaves as it did until the takeover fills the fields
 * that were added. So a Netty in which only some classes could be rewritten can still be left
 * whole. The agent installs the transformer, and the takeover reads {@link
 * io.ebb.agent.rewrite.Netty}.
 */
@NullMarked
package io.ebb.agent.rewrite;

import org.jspecify.annotations.NullMarked;
