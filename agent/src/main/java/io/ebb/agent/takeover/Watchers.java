package io.ebb.agent.takeover;

import static java.util.Objects.requireNonNull;

import io.ebb.agent.rewrite.Netty;
import io.ebb.agent.support.Privileged;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

/**
 * Where a class that the agent only watches finds whom to tell. Each asks once, on any thread, and
 * finds {@link #INSTANCE} by reflection. Asking never starts Ebb, and a failure ends only that
 * class's telling.
 */
public final class Watchers implements Function<Class<?>, Object> {
  public static final Watchers INSTANCE = new Watchers();

  private Watchers() {}

  @Override
  public Object apply(Class<?> watched) {
    AtomicReference<Object> watcher = new AtomicReference<>("none");
    Privileged.run(() -> watcher.set(watcherOf(watched)));
    return requireNonNull(watcher.get());
  }

  private static Object watcherOf(Class<?> watched) {
    Netty netty = requireNonNull(Netty.ofWatched(watched.getClassLoader(), watched.getName()));
    // The transport may be in a loader below that of the buffers.
    Takeover takeover = Hook.takeoverOf(requireNonNull(netty.find(Netty.BASE)));
    return takeover.watcherOf(watched, netty);
  }
}
