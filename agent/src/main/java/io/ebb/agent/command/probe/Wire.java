package io.ebb.agent.command.probe;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.channels.ByteChannel;
import java.nio.channels.Channels;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One end of the connection between the command and the probe, for one thread at a time.
 *
 * <p>A message is a list of maps of strings. It isn't serialized, because root may be reading what
 * another user's process wrote.
 */
public final class Wire implements Closeable {
  /** The JDK copies each write to a direct buffer of its size, which a target may not have. */
  private static final int PIECE = 8192;

  private final ByteChannel channel;
  private final DataInputStream in;
  private final DataOutputStream out;

  public Wire(ByteChannel channel) {
    this.channel = channel;
    in = new DataInputStream(new BufferedInputStream(Channels.newInputStream(channel), PIECE));
    out = new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(channel), PIECE));
  }

  public void send(List<Map<String, String>> message) throws IOException {
    out.writeInt(message.size());
    for (Map<String, String> fields : message) {
      out.writeInt(fields.size());
      for (Map.Entry<String, String> field : fields.entrySet()) {
        write(field.getKey());
        write(field.getValue());
      }
    }
    out.flush();
  }

  /**
   * Waits for a message.
   *
   * @throws EOFException once the other end has gone
   */
  public List<Map<String, String>> receive() throws IOException {
    List<Map<String, String>> message = new ArrayList<>();
    for (int maps = in.readInt(); maps > 0; maps--) {
      Map<String, String> fields = new LinkedHashMap<>();
      for (int entries = in.readInt(); entries > 0; entries--) {
        fields.put(read(), read());
      }
      message.add(fields);
    }
    return message;
  }

  private void write(String text) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    out.writeInt(bytes.length);
    for (int start = 0; start < bytes.length; start += PIECE) {
      out.write(bytes, start, Math.min(PIECE, bytes.length - start));
    }
  }

  private String read() throws IOException {
    int length = in.readInt();
    byte[] bytes = in.readNBytes(Math.max(0, length));
    if (bytes.length != length) {
      throw new EOFException("the message is cut short");
    }
    return new String(bytes, UTF_8);
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
