package io.ebb.bench.measure.servers;

import java.util.Locale;

/** What a server speaks. Each one echoes what it is sent. */
enum Protocol {
  HTTP("HTTP/1.1, bodies of 64 B to 2 KiB"),
  WEBSOCKET("WebSocket echo"),
  TLS("HTTP/1.1 over the JDK's TLS, bodies of 1 KiB to 1 MiB");

  private final String title;

  Protocol(String title) {
    this.title = title;
  }

  String title() {
    return title;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
