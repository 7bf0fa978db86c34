/** An allocator's metrics and operations over JMX. Needs the {@code java.management} module. */
@NullMarked
package io.ebb.jmx;

import org.jspecify.annotations.NullMarked;
