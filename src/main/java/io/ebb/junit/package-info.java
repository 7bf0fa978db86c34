/**
 * Fails the JUnit 5 tests that leak a buffer. Needs {@code org.junit.jupiter:junit-jupiter-api}.
 */
@NullMarked
package io.ebb.junit;

import org.jspecify.annotations.NullMarked;
