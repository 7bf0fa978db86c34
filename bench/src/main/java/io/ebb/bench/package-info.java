/**
 * The benchmark command. Below it, {@code measure} has a package for each kind of figure, {@code
 * demo} has the commands that show Ebb at work, and {@code support} has what they share. Only this
 * package knows both measurements and demos, and support knows neither.
 */
@NullMarked
package io.ebb.bench;

import org.jspecify.annotations.NullMarked;
