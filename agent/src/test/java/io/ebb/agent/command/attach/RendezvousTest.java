package io.ebb.agent.command.attach;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RendezvousTest {
  @TempDir private Path tmp;

  /** Meets once, and returns the jar. */
  private Path meet() throws IOException {
    try (Rendezvous rendezvous =
        new Rendezvous(new Target(1, "shop", Target.Ebb.YES, tmp, Path.of("/inner"), null))) {
      assertThat(rendezvous.socketInTarget()).startsWith("/inner/.ebb_attach_");
      return tmp.resolve(Path.of("/inner").relativize(Path.of(rendezvous.jarInTarget())));
    }
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.walk(tmp)) {
      return files.filter(file -> !Files.isDirectory(file)).toList();
    }
  }

  @Test
  void everyMeetingUsesOneJarAndLeavesNothingElse() throws IOException {
    Path jar = meet();
    assertThat(meet()).isEqualTo(jar);
    assertThat(files()).containsExactly(jar);
  }

  @Test
  void aDamagedJarIsReplaced() throws IOException {
    Files.writeString(meet(), "damaged");
    assertThat(meet()).hasBinaryContent(ProbeJar.bytes());
  }

  @Test
  void aLinkInTheJarsPlaceIsReplaced() throws IOException {
    Path jar = meet();
    Files.createSymbolicLink(jar, Files.move(jar, tmp.resolve("elsewhere")));
    assertThat(Files.isSymbolicLink(meet())).isFalse();
  }

  @Test
  void onlyItsOwnerCanConnectToTheSocket() throws IOException {
    try (Rendezvous rendezvous =
        new Rendezvous(new Target(1, "shop", Target.Ebb.YES, tmp, tmp, null))) {
      assertThat(Files.getPosixFilePermissions(Path.of(rendezvous.socketInTarget())))
          .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }
  }

  @Test
  void refusesAFolderThatOthersCanWrite() throws IOException {
    Files.setPosixFilePermissions(meet().getParent(), PosixFilePermissions.fromString("rwxrwxrwx"));
    assertThatThrownBy(this::meet).hasMessageContaining("is not a folder that only you can write");
  }

  @Test
  void refusesALinkInTheFoldersPlace() throws IOException {
    Path folder = meet().getParent();
    Files.createSymbolicLink(folder, Files.move(folder, tmp.resolve("elsewhere")));
    assertThatThrownBy(this::meet).hasMessageContaining("is not a folder that only you can write");
  }
}
