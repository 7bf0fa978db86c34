/** An echo service that can hold messages until they are collected, and a client that checks it. */
@NullMarked
package io.ebb.bench.support.echo;

import org.jspecify.annotations.NullMarked;
