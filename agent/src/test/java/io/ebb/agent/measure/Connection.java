package io.ebb.agent.measure;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Arrays;
import java.util.Locale;

/** Just enough HTTP/1.1, since a full client would take the server's share of a small machine. */
final class Connection implements AutoCloseable {
  private static final String LENGTH = "content-length:";

  private final Socket socket;
  private final InputStream in;
  private final OutputStream out;

  Connection(int port) throws IOException {
    socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(60_000);
    in = new BufferedInputStream(socket.getInputStream());
    out = new BufferedOutputStream(socket.getOutputStream(), 32 << 10);
  }

  /** Has the body echoed, and checks every byte. */
  void echo(byte[] body, int waitMillis) throws IOException {
    if (!Arrays.equals(body, exchange("POST /echo?waitMillis=" + waitMillis, body))) {
      throw new IOException("The echo differs from the request");
    }
  }

  byte[] exchange(String methodAndPath, byte[] body) throws IOException {
    String head = methodAndPath + " HTTP/1.1\r\nHost: localhost\r\n" + LENGTH + " " + body.length;
    out.write((head + "\r\n\r\n").getBytes(US_ASCII));
    out.write(body);
    out.flush();
    String status = line();
    if (!status.startsWith("http/1.1 200")) {
      throw new IOException(methodAndPath + " got " + status);
    }
    int length = 0;
    for (String header = line(); !header.isEmpty(); header = line()) {
      if (header.startsWith(LENGTH)) {
        length = Integer.parseInt(header.substring(LENGTH.length()).strip());
      }
    }
    return in.readNBytes(length);
  }

  private String line() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        throw new EOFException();
      }
      line.append((char) next);
    }
    return line.toString().strip().toLowerCase(Locale.ROOT);
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
