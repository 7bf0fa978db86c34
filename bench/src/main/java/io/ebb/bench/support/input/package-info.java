/** Reading and checking options, and the failure that explains a bad one. */
@NullMarked
package io.ebb.bench.support.input;

import org.jspecify.annotations.NullMarked;
