package io.ebb.internal.diagnostics.guard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.internal.guard.JournalReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalReaderTest {
  @TempDir Path folder;
  private String journal;

  @BeforeEach
  void writeAJournal() throws IOException {
    ByteBuffer records = ByteBuffer.allocate(Quarantine.MAX_SHADOWS * Journal.RECORD_BYTES);
    new Journal(records).write(Quarantine.MAX_SHADOWS - 1, 0x7000, 0x2000, "it".getBytes(UTF_8));
    journal = Files.write(folder.resolve("journal"), records.array()).toString();
  }

  private static String run(String... args) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    PrintStream both = new PrintStream(bytes, true, UTF_8);
    return JournalReader.run(List.of(args), both, both) + " " + bytes.toString(UTF_8).strip();
  }

  @Test
  void aRecordCoversExactlyItsShadowsPages() {
    assertThat(run("0x6fff", journal)).startsWith("1 No record covers 0x6fff");
    assertThat(run("0x7000", journal)).isEqualTo("0 it");
    assertThat(run("0x0000000000008FFF", journal)).isEqualTo("0 it");
    assertThat(run("0x9000", journal)).startsWith("1 No record");
  }

  @Test
  void badInputIsExplained() throws IOException {
    String text = Files.writeString(folder.resolve("text"), "hello").toString();

    assertThat(run("0x7000")).startsWith("2 Usage");
    assertThat(run(text, journal)).startsWith("2 ").contains("has no si_addr");
    assertThat(run("0x7000", text)).startsWith("2 ").contains("isn't a journal");
    assertThat(run("0x7000", text + "-missing")).startsWith("2 Can't read").contains("-missing");
  }
}
