/**
 * Turns allocators' answers into what the command shows: text, JSON and the <b>page</b>.
 *
 * <p>Every name, hint and frame comes from the target, and possibly from its clients. It reaches
 * the page only through {@code Text.html}. Only the command calls this package.
 */
@NullMarked
package io.ebb.agent.command.report;

import org.jspecify.annotations.NullMarked;
