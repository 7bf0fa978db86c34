/** The benchmark command. Each part has a package of its own. */
@NullMarked
package io.ebb.bench;

import org.jspecify.annotations.NullMarked;
