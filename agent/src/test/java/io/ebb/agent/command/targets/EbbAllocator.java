package io.ebb.agent.command.targets;

import java.util.concurrent.CompletableFuture;

/** What the command can see of Ebb's first release: this class, a releaser, and no entry point. */
final class EbbAllocator {
  private EbbAllocator() {}

  static void start() {
    CompletableFuture<Void> named = new CompletableFuture<>();
    Runnable idle =
        () -> {
          named.complete(null);
          new CompletableFuture<>().join();
        };
    new Thread(idle, "ebb-releaser-1").start();
    named.join();
  }
}
