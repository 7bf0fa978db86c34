package io.ebb.agent.command.attach;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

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
  void passesOverAFolderThatOthersCanWrite() throws IOException {
    Path jar = meet();
    Files.setPosixFilePermissions(jar.getParent(), PosixFilePermissions.fromString("rwxrwxrwx"));
    assertPassesOver(jar);
  }

  @Test
  void passesOverALinkInTheFoldersPlace() throws IOException {
    Path jar = meet();
    Files.createSymbolicLink(
        jar.getParent(), Files.move(jar.getParent(), tmp.resolve("elsewhere")));
    assertPassesOver(jar);
  }

  @Test
  void passesOverEveryFolderThatAnotherUserMadeFirst() throws IOException {
    assumeTrue(Files.getAttribute(tmp, "unix:uid").equals(0), "only root can give a folder away");
    for (int taken = 0; taken < 3; taken++) {
      Path jar = meet();
      Files.setAttribute(jar.getParent(), "unix:uid", 54_321);
      assertPassesOver(jar);
    }
  }

  private void assertPassesOver(Path untrusted) throws IOException {
    Files.writeString(untrusted, "another's code");

    Path jar = meet();

    assertThat(jar.getParent().toRealPath()).isNotEqualTo(untrusted.getParent().toRealPath());
    assertThat(jar).hasBinaryContent(ProbeJar.bytes());
    assertThat(Files.getOwner(jar.getParent())).isEqualTo(Files.getOwner(tmp));
    assertThat(Files.getPosixFilePermissions(jar.getParent()))
        .isEqualTo(PosixFilePermissions.fromString("rwx--x--x"));
    assertThat(meet()).as("the next meeting's jar").isEqualTo(jar);
    assertThat(untrusted).hasContent("another's code");
  }
}
