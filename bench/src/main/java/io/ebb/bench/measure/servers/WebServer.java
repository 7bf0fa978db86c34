package io.ebb.bench.measure.servers;

import io.ebb.bench.support.harness.Allocators;
import io.ebb.bench.support.harness.Child;
import io.ebb.bench.support.harness.CpuTime;
import io.ebb.bench.support.loopback.Certificate;
import io.ebb.bench.support.loopback.ServerProcess;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;

/**
 * The measured server's JVM. Its arguments are the workload, and for TLS the certificate's file.
 */
final class WebServer {
  record Status(CpuTime cpu, long heldBytes) {}

  private WebServer() {}

  public static void main(String[] args) throws IOException, GeneralSecurityException {
    Protocol workload = Protocol.valueOf(args[0]);
    SslContext tls =
        args.length > 1
            ? new Certificate(Path.of(args[1])).forServer().sslProvider(SslProvider.JDK).build()
            : null;
    ByteBufAllocator allocator = Child.newAllocator();
    // One loop, like the load's. More would only share out the same requests.
    ServerProcess.serve(
        allocator,
        1,
        pipeline -> {
          if (tls != null) {
            pipeline.addLast(tls.newHandler(allocator));
          }
          WebEcho.addTo(pipeline, workload);
        },
        () ->
            new Status(CpuTime.of(ProcessHandle.current().pid()), Allocators.heldBytes(allocator)));
  }
}
