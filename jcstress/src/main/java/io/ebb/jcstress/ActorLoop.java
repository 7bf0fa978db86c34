package io.ebb.jcstress;

import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.EventExecutor;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** One of Netty's event loops, on the thread of an actor. That thread so gets a loop's cache. */
final class ActorLoop {
  private final Queue<Runnable> threadBody = new ArrayDeque<>();
  private final EventExecutor loop = new DefaultEventExecutor(threadBody::add);
  private final CompletableFuture<Boolean> end = new CompletableFuture<>();

  private ActorLoop() {}

  /**
   * Runs a step until it answers false, and then ends the loop, which retires its cache. Each step
   * is a task, so the releaser's tasks run in between.
   */
  @SuppressWarnings("FutureReturnValueIgnored")
  static void repeat(BooleanSupplier step) {
    ActorLoop actor = new ActorLoop();
    actor.end.whenComplete((ok, failure) -> actor.loop.shutdownGracefully(0, 0, TimeUnit.SECONDS));
    actor.submit(step);
    actor.threadBody.remove().run();
    actor.end.join();
  }

  private void submit(BooleanSupplier step) {
    loop.execute(
        () -> {
          try {
            if (step.getAsBoolean()) {
              submit(step);
            } else {
              end.complete(true);
            }
          } catch (RuntimeException | Error e) {
            end.completeExceptionally(e); // The loop would only log it.
          }
        });
  }
}
