package io.ebb.bench.demo.soak;

import io.ebb.bench.support.echo.EchoConnection;
import io.ebb.bench.support.loopback.Clients;
import io.ebb.bench.support.loopback.Payloads.Payload;
import io.ebb.bench.support.loopback.Tally;
import io.ebb.bench.support.sizes.SizePattern;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Clients that make a server hold more and then less, tide after tide. Some stop reading for a
 * while and some vanish in mid-request.
 *
 * <p>All the clients and all the state here belong to one event clients.loop().
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each task reports its own failure.
final class TidalLoad implements AutoCloseable {
  /**
   * The shape of the load.
   *
   * @param rate the most requests a second, where one counts again for each 16 KiB that it carries
   */
  record Shape(int connections, long peakBytes, Duration tide, int rate, long seed) {}

  private static final int TICKS_A_SECOND = 100;
  private static final int BYTES_A_REQUEST = 16 << 10;
  private static final int SHIFTS_A_TIDE = 5;
  private static final long MAX_AWAITED_BYTES = 1 << 20;

  /** The share of ticks in which clients send anything at low tide. */
  private static final double QUIETEST = 0.05;

  private final Clients clients;
  private final List<EchoConnection> connections = new ArrayList<>();
  private final AtomicInteger present = new AtomicInteger();
  private final AtomicInteger dropped = new AtomicInteger();
  private final AtomicInteger stalled = new AtomicInteger();
  private final int port;
  private final Shape shape;
  private final SplittableRandom random;
  private final ShiftingSizes sizes;
  private final long startNanos = System.nanoTime();
  private long shifts;
  private double allowance;
  private boolean ending;

  TidalLoad(int port, Shape shape, SizePattern traffic) {
    this.port = port;
    this.shape = shape;
    random = new SplittableRandom(shape.seed());
    sizes = new ShiftingSizes(traffic, random.split());
    clients = new Clients(random.nextLong());
  }

  void start() {
    for (int i = 0; i < shape.connections(); i++) {
      connect();
    }
    long tick = 1000 / TICKS_A_SECOND;
    clients
        .loop()
        .scheduleWithFixedDelay(clients.reporting(this::tick), tick, tick, TimeUnit.MILLISECONDS);
  }

  /** Has every client collect what is held for it, and leave. */
  void end() {
    clients
        .loop()
        .execute(
            () -> {
              ending = true;
              connections.forEach(this::leave);
            });
  }

  Tally tally() {
    return clients.tally();
  }

  boolean hasEnded() {
    return present.get() == 0;
  }

  int droppedConnections() {
    return dropped.get();
  }

  int stalledReaders() {
    return stalled.get();
  }

  @Override
  public void close() {
    clients.close();
  }

  private void connect() {
    present.incrementAndGet();
    EchoConnection.open(
        clients,
        port,
        connection -> {
          if (ending) {
            leave(connection);
          } else {
            connections.add(connection);
          }
        });
  }

  private void leave(EchoConnection connection) {
    connection.setReading(true);
    connection.collect();
    connection.whenAnswered(
        () -> {
          connection.close();
          present.decrementAndGet();
        });
  }

  private void tick() {
    if (ending || connections.isEmpty()) {
      return;
    }
    double tides = (double) (System.nanoTime() - startNanos) / shape.tide().toNanos();
    for (; shifts < tides * SHIFTS_A_TIDE; shifts++) {
      sizes.shift();
    }
    double level = Math.pow(Math.sin(Math.PI * tides), 2);
    long room = (long) (level * shape.peakBytes()) - heldBytes();
    // At random, so that the server's memory empties in patches.
    while (room < -shape.peakBytes() / 50) {
      EchoConnection connection = anyConnection();
      room += connection.heldBytes();
      connection.collect();
    }
    if (random.nextDouble() < QUIETEST + level) {
      sendRequests(room);
    }
    connections.forEach(EchoConnection::flush);
    misbehave();
  }

  private void sendRequests(long roomToHold) {
    double share = (double) shape.rate() / TICKS_A_SECOND;
    allowance = Math.min(allowance + share, share);
    long room = roomToHold;
    for (int busy = 0; allowance > 0 && busy < connections.size(); ) {
      EchoConnection connection = anyConnection();
      if (!connection.isWritable() || connection.awaitedBytes() > MAX_AWAITED_BYTES) {
        busy++;
        continue;
      }
      Payload payload = clients.payload(sizes.next());
      allowance -= 1 + (double) payload.size() / BYTES_A_REQUEST;
      // A message held for a moment lies among those held for long, and leaves a hole.
      if (room > 0 && random.nextInt(4) != 0) {
        connection.hold(payload);
        room -= payload.size();
      } else {
        connection.echo(payload);
      }
    }
  }

  private void misbehave() {
    if (random.nextInt(TICKS_A_SECOND / 2) == 0) {
      EchoConnection slow = anyConnection();
      slow.setReading(false);
      slow.collect();
      clients
          .loop()
          .schedule(() -> slow.setReading(true), random.nextInt(3000), TimeUnit.MILLISECONDS);
      stalled.incrementAndGet();
    }
    if (random.nextInt(TICKS_A_SECOND / 2) == 0) {
      EchoConnection gone = connections.remove(random.nextInt(connections.size()));
      gone.dropHalfwayThrough(clients.payload(sizes.next()));
      dropped.incrementAndGet();
      connect();
      present.decrementAndGet();
    }
  }

  private long heldBytes() {
    return connections.stream().mapToLong(EchoConnection::heldBytes).sum();
  }

  private EchoConnection anyConnection() {
    return connections.get(random.nextInt(connections.size()));
  }
}
