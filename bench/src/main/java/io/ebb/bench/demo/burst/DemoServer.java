package io.ebb.bench.demo.burst;

import io.ebb.bench.support.echo.EchoService;
import io.ebb.bench.support.echo.Keeper;
import io.ebb.bench.support.harness.Allocators;
import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.loopback.ServerProcess;
import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.util.List;

/** The demo's server. It never asks its allocator to trim, nor the JVM to collect. */
final class DemoServer {
  /**
   * A small heap, touched at the start, so that resident memory moves only with the buffers. Its
   * maximum stays at the harness's 1 GiB: with 512 MiB or less, adaptive turns its caches off.
   */
  static final List<String> JVM_FLAGS =
      List.of(
          "-Xms64m", "-Xmn16m", "-XX:-UseG1GC", "-XX:+UseSerialGC", "-XX:MaxDirectMemorySize=16g");

  private DemoServer() {}

  public static void main(String[] args) throws IOException {
    ByteBufAllocator allocator = Child.newAllocator();
    ServerProcess.serve(
        allocator,
        2,
        pipeline -> EchoService.addTo(pipeline, Keeper.COPY, Runnable::run),
        () -> Allocators.heldBytes(allocator));
  }
}
