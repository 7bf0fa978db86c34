package io.ebb.agent.command.probe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WireTest {
  @TempDir private Path folder;

  @Test
  void aMessageOfAnySizeArrivesAsItWasSent() throws IOException {
    List<Map<String, String>> message =
        List.of(Map.of("long", "é\0\n😀".repeat(50_000), "", ""), Map.of());
    Path file = Files.createFile(folder.resolve("wire"));

    try (Wire wire = new Wire(Files.newByteChannel(file, StandardOpenOption.WRITE))) {
      wire.send(message);
    }

    try (Wire wire = new Wire(Files.newByteChannel(file))) {
      assertThat(wire.receive()).isEqualTo(message);
      assertThatThrownBy(wire::receive).isInstanceOf(EOFException.class);
    }
  }

  @Test
  void aLengthThatNoBytesFollowIsTheEnd() throws IOException {
    byte[] start = ByteBuffer.allocate(12).putInt(1).putInt(1).putInt(Integer.MAX_VALUE).array();

    try (Wire wire = new Wire(Files.newByteChannel(Files.write(folder.resolve("wire"), start)))) {
      assertThatThrownBy(wire::receive).isInstanceOf(EOFException.class);
    }
  }
}
