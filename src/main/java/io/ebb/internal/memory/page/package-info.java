/**
 * Finds the pages that hold no buffer, and knows how long they have been empty.
 *
 * <p>A page is <b>absent</b>, <b>active</b> or <b>waiting</b>, and a waiting page is <b>due</b>
 * once the releaser has chosen it to go back. These are algorithms on offsets, with no lock and no
 * system call. {@code space} keeps a page map for each mapping, {@code small} and {@code large}
 * report their free memory, and {@code release} acts on it.
 */
@NullMarked
package io.ebb.internal.memory.page;

import org.jspecify.annotations.NullMarked;
