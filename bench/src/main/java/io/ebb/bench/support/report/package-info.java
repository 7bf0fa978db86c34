/** Results as tables, JSON and SVG charts. */
@NullMarked
package io.ebb.bench.support.report;

import org.jspecify.annotations.NullMarked;
