package io.ebb.bench.demo.burst;

import io.ebb.bench.support.echo.EchoConnection;
import io.ebb.bench.support.loopback.Clients;
import io.ebb.bench.support.loopback.Payloads.Payload;
import io.ebb.bench.support.loopback.Tally;
import io.ebb.bench.support.sizes.SizePattern;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import java.util.function.BiConsumer;

/**
 * The demo's clients. One thread directs them, and each of its calls returns when they are done.
 * Their work runs on one event loop.
 */
final class Crowd implements AutoCloseable {
  private static final int CHATTING = 32;

  private final Clients clients = new Clients(1);
  private final Tally tally = clients.tally();
  private final List<EchoConnection> members = new ArrayList<>();
  private final SizePattern sizes;

  // Apart, so that the burst is the same however many echoes came before it.
  private final SplittableRandom burstRandom = new SplittableRandom(2);
  private final SplittableRandom echoRandom = new SplittableRandom(3);

  private volatile boolean chatting;
  private CountDownLatch chatters = new CountDownLatch(0);

  Crowd(SizePattern sizes) {
    this.sizes = sizes;
  }

  void connect(int port, int count) throws InterruptedException {
    for (int i = 0; i < count; i++) {
      CountDownLatch open = new CountDownLatch(1);
      EchoConnection.open(
          clients,
          port,
          client -> {
            members.add(client);
            open.countDown();
          });
      tally.await(open);
    }
  }

  /** Has some clients send one echo after another, as fast as the server answers. */
  void startChatting() {
    List<EchoConnection> some = members.subList(0, Math.min(CHATTING, members.size()));
    chatting = true;
    chatters = start(some, this::chat);
  }

  void stopChatting() throws InterruptedException {
    chatting = false;
    tally.await(chatters);
  }

  /** Sends messages until the server holds at least this much, in equal shares. */
  void fillTo(long bytes) throws InterruptedException {
    long share = bytes / members.size();
    tally.await(
        start(
            members,
            (client, done) -> {
              while (client.heldBytes() < share) {
                client.hold(next(burstRandom));
              }
              // Its answer shows that the server has read all before it.
              client.echo(next(echoRandom));
              client.whenAnswered(done);
            }));
  }

  /** Has all but this many clients collect their messages and hang up. */
  void shrinkTo(int count) throws InterruptedException {
    List<EchoConnection> leaving = members.subList(count, members.size());
    tally.await(
        start(
            leaving,
            (client, done) -> {
              client.collect();
              client.whenAnswered(
                  () -> {
                    client.close();
                    done.run();
                  });
            }));
    leaving.clear();
  }

  void echoOnce() throws InterruptedException {
    tally.await(
        start(
            members,
            (client, done) -> {
              client.echo(next(echoRandom));
              client.whenAnswered(done);
            }));
  }

  int size() {
    return members.size();
  }

  long heldBytes() {
    return members.stream().mapToLong(EchoConnection::heldBytes).sum();
  }

  Tally tally() {
    return tally;
  }

  @Override
  public void close() {
    clients.close();
  }

  private void chat(EchoConnection client, Runnable done) {
    if (chatting) {
      client.echo(next(echoRandom));
      client.whenAnswered(() -> chat(client, done));
    } else {
      done.run();
    }
  }

  private CountDownLatch start(
      List<EchoConnection> some, BiConsumer<EchoConnection, Runnable> job) {
    CountDownLatch done = new CountDownLatch(some.size());
    for (EchoConnection client : some) {
      clients.loop().execute(clients.reporting(() -> job.accept(client, done::countDown)));
    }
    return done;
  }

  private Payload next(SplittableRandom random) {
    return clients.payload(sizes.next(random));
  }
}
