package io.ebb.agent.command.attach;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.ebb.agent.command.probe.Probe;
import io.ebb.agent.command.probe.Wire;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.LocalDateTime;
import java.util.List;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * Packs the probe, to the same bytes each time.
 *
 * <p>The agent's own jar wouldn't do: a container or another user may not see it, and it would join
 * the target's class path whole.
 */
final class ProbeJar {
  private static final String MANIFEST =
      "Manifest-Version: 1.0\r\nAgent-Class: " + Probe.class.getName() + "\r\n\r\n";

  private ProbeJar() {}

  static byte[] bytes() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream jar = new ZipOutputStream(bytes)) {
      add(jar, JarFile.MANIFEST_NAME, MANIFEST.getBytes(UTF_8));
      for (Class<?> type : List.of(Probe.class, Wire.class)) {
        String name = type.getName().replace('.', '/') + ".class";
        try (InputStream code = requireNonNull(type.getResourceAsStream("/" + name), name)) {
          add(jar, name, code.readAllBytes());
        }
      }
    }
    return bytes.toByteArray();
  }

  private static void add(ZipOutputStream jar, String name, byte[] content) throws IOException {
    ZipEntry entry = new ZipEntry(name);
    entry.setTimeLocal(LocalDateTime.of(2000, 1, 1, 0, 0));
    jar.putNextEntry(entry);
    jar.write(content);
  }
}
