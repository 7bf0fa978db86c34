package io.ebb.bench.measure.servers;

import io.ebb.bench.measure.servers.WebServer.Status;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.harness.CpuTime;
import io.ebb.bench.support.loopback.Certificate;
import io.ebb.bench.support.loopback.ServerProcess;
import io.ebb.bench.support.sizes.SizePattern;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Takes one server after another through the same workload: warm-up, load, idle. */
final class ServerTrial implements AutoCloseable {
  record Plan(Duration warmUp, Duration load, Duration idle, int connections) {}

  private static final double MIB = 1 << 20;

  private final BenchOptions options;
  private final Protocol workload;
  private final int[] sizes;
  private final @Nullable Certificate certificate;
  private final @Nullable SslContext tls;

  ServerTrial(BenchOptions options, Protocol workload)
      throws IOException, InterruptedException, GeneralSecurityException {
    this.options = options;
    this.workload = workload;
    SizePattern pattern =
        switch (workload) {
          case HTTP -> SizePattern.logUniform(64, 2 << 10);
          case WEBSOCKET -> options.patterns().get("proxy");
          case TLS -> SizePattern.logUniform(1 << 10, 1 << 20);
        };
    // Few enough that even a short TLS load goes through them all, and so carries the same mix.
    sizes = pattern.draw(workload == Protocol.TLS ? 256 : 8192, 1);
    certificate = workload == Protocol.TLS ? Certificate.create() : null;
    tls = certificate == null ? null : certificate.forClient().sslProvider(SslProvider.JDK).build();
  }

  /** Warms up the load generator. Without this, the first server would meet a slower client. */
  void rehearse(Contender contender, Plan plan) throws InterruptedException {
    if (plan.warmUp().isZero()) {
      return;
    }
    try (ServerProcess server = start(contender);
        WebLoad load = new WebLoad(sizes, plan.connections())) {
      load.start(server.port(), workload, tls);
      Thread.sleep(plan.warmUp().toMillis());
      server.status(Status.class);
      load.stop();
    }
  }

  ServerRun run(Contender contender, Plan plan, int round) throws InterruptedException {
    try (ServerProcess server = start(contender);
        WebLoad load = new WebLoad(sizes, plan.connections())) {
      server.status(Status.class);
      long startResident = server.residentBytes();
      load.start(server.port(), workload, tls);
      Thread.sleep(plan.warmUp().toMillis());

      CpuTime before = server.status(Status.class).cpu();
      load.takeLatencies();
      long startNanos = System.nanoTime();
      Thread.sleep(plan.load().toMillis());
      load.awaitAnswer();
      CpuTime cpu = server.status(Status.class).cpu().since(before);
      Histogram latencies = load.takeLatencies();
      double nanos = (double) (System.nanoTime() - startNanos);
      load.stop();
      long requests = latencies.getTotalCount();

      Thread.sleep(plan.idle().toMillis());
      boolean idled = !plan.idle().isZero();
      long held = server.status(Status.class).heldBytes();
      return new ServerRun(
          workload,
          contender.label(),
          round,
          requests * 1e9 / nanos,
          cpu.workNanos() / 1e3 / requests,
          (double) cpu.compilerNanos() / cpu.workNanos(),
          latencies.getValueAtPercentile(99) / 1e6,
          (server.peakResidentBytes() - startResident) / MIB,
          idled ? (server.residentBytes() - startResident) / MIB : Double.NaN,
          idled && held >= 0 ? held / MIB : Double.NaN);
    }
  }

  @Override
  public void close() throws IOException {
    if (certificate != null) {
      certificate.close();
    }
  }

  private ServerProcess start(Contender contender) {
    Contender counted = contender.variant(contender.label(), CpuTime.JVM_FLAG);
    return certificate == null
        ? new ServerProcess(options, counted, WebServer.class, workload.name())
        : new ServerProcess(
            options, counted, WebServer.class, workload.name(), certificate.file().toString());
  }
}
