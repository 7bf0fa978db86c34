package io.ebb.bench.measure.sockets;

import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.sizes.SizePatterns;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** A server and its load. */
enum SocketRow {
  BROKER_GATEWAY("gateway", 16, 16, 1024, 256),
  BROKER_PROXY("proxy", 16, 16, 1024, 64),
  BROKER_LARGE("large", 16, 2, 12, 128),
  LARGE_FRAMES("1m-32m", 2, 1, 6, 0),
  UPLOADS("64k-8m", 16, 1, 4, 0),
  PROXY("1k-1m", 16, 4, 24, 0),
  HTTP2("gateway", 4, 1, 12, 0);

  static final int STREAMS_PER_CONNECTION = 100;

  private static final int SIZES_FOR_A_MEAN = 100_000;

  final String pattern;
  final int connections;

  /** How many messages a connection or stream has under way at once. */
  final int window;

  /** How many it sends in a turn, which makes that last about a tenth of a second. */
  final int messagesPerTurn;

  private final long backlogBytes;

  SocketRow(String pattern, int connections, int window, int messagesPerTurn, int backlogMib) {
    this.pattern = pattern;
    this.connections = connections;
    this.window = window;
    this.messagesPerTurn = messagesPerTurn;
    this.backlogBytes = (long) backlogMib << 20;
  }

  static SocketRow named(String name) {
    List<SocketRow> all = List.of(values());
    return all.stream()
        .filter(row -> row.toString().equals(name.strip()))
        .findAny()
        .orElseThrow(
            () -> new BenchException("there is no row '%s'. Use any of %s.".formatted(name, all)));
  }

  /** The messages that the server holds for each connection before it answers the first. */
  int backlog(SizePatterns patterns) {
    int[] sizes = patterns.get(pattern).draw(SIZES_FOR_A_MEAN, 0);
    return (int)
        ((double) backlogBytes / connections / IntStream.of(sizes).average().orElseThrow());
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
