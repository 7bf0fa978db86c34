package io.ebb.bench.measure.servers;

import io.ebb.bench.support.loopback.Clients;
import io.ebb.bench.support.loopback.Payloads.Payload;
import io.ebb.bench.support.loopback.Tally;
import io.netty.channel.Channel;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.ssl.SslContext;
import java.util.concurrent.CountDownLatch;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.SingleWriterRecorder;
import org.jspecify.annotations.Nullable;

/**
 * A closed-loop load: each connection has one request outstanding at all times.
 *
 * <p>All the connections share one event loop.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Failures reach the tally.
final class WebLoad implements AutoCloseable {
  /** One connection in this many stays open, and silent, after the load. */
  private static final int STAYING = 4;

  private final Clients clients = new Clients(1);
  private final Tally tally = clients.tally();
  private final SingleWriterRecorder latencies = new SingleWriterRecorder(3);
  private final int[] sizes;
  private final int connections;
  private final CountDownLatch busy;
  private int nextSize;
  private volatile CountDownLatch awaitedAnswer = new CountDownLatch(0);
  private volatile boolean stopping;

  WebLoad(int[] sizes, int connections) {
    this.sizes = sizes;
    this.connections = connections;
    busy = new CountDownLatch(connections);
  }

  /** Connects, and waits for the first reply. */
  void start(int port, Protocol workload, @Nullable SslContext tls) throws InterruptedException {
    for (int i = 0; i < connections; i++) {
      clients.connect(port, pipeline -> addHandlers(pipeline, port, workload, tls));
    }
    awaitAnswer();
  }

  /** Waits for one more reply. */
  void awaitAnswer() throws InterruptedException {
    awaitedAnswer = new CountDownLatch(1);
    tally.await(awaitedAnswer);
  }

  /** Returns the latencies, in nanoseconds, of the requests answered since the last call. */
  Histogram takeLatencies() {
    return latencies.getIntervalHistogram();
  }

  /** Waits for the outstanding replies, after which most connections close. */
  void stop() throws InterruptedException {
    stopping = true;
    tally.await(busy);
  }

  Tally tally() {
    return tally;
  }

  /** Returns what a connection sends next, or null when the load is over. */
  @Nullable Payload nextFor(Channel channel) {
    if (stopping) {
      if (busy.getCount() % STAYING != 0) {
        channel.eventLoop().execute(channel::close);
      }
      busy.countDown();
      return null;
    }
    nextSize = (nextSize + 1) % sizes.length;
    return clients.payload(sizes[nextSize]);
  }

  void answered(Payload payload, long nanos) {
    CountDownLatch awaited = awaitedAnswer;
    latencies.recordValue(nanos);
    tally.checked(payload.size());
    awaited.countDown();
  }

  @Override
  public void close() {
    clients.close();
  }

  private void addHandlers(
      ChannelPipeline pipeline, int port, Protocol workload, @Nullable SslContext tls) {
    if (tls != null) {
      pipeline.addLast(tls.newHandler(pipeline.channel().alloc(), "localhost", port));
    }
    WebCaller.addTo(pipeline, workload, this);
  }
}
