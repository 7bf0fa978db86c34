package io.ebb.agent.command.attach;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Judges a made-up {@code /proc}, in which each test spoils one thing about a reachable JVM. */
class LinuxProcessesTest {
  private static final long PID = 99_999_999;
  private static final String STATUS =
      """
      Name:\tjava
      State:\tS (sleeping)
      Tgid:\t99999999
      Uid:\t1000\t1000\t1000\t1000
      Gid:\t100\t100\t100\t100
      NSpid:\t99999999
      SigCgt:\t2000000101005ccf
      """;

  @TempDir private Path proc;

  @BeforeEach
  void aReachableJvm() throws IOException {
    Files.writeString(
        Files.createDirectory(proc.resolve("self")).resolve("status"),
        STATUS.replace("99999999", "7"));
    write("status", STATUS);
    write("maps", "7f00-7f01 r-xp 0 08:01 12 /jdk/lib/server/libjvm.so (deleted)\n");
    write("task/1/comm", "VM Thread\n");
    write("task/2/comm", "ebb-releaser-12\n");
    write("task/3/comm", "Signal Dispatch\n");
    write("root/tmp/other", "");
    commandLine("-cp lib example.Shop --password=secret");
  }

  private void write(String file, String text) throws IOException {
    Path path = proc.resolve(PID + "/" + file);
    Files.createDirectories(path.getParent());
    Files.writeString(path, text);
  }

  private void commandLine(String arguments) throws IOException {
    write("cmdline", ("java " + arguments + " ").replace(' ', '\0'));
  }

  private Target check() {
    return new LinuxProcesses(proc).check(PID);
  }

  private void assertRefused(String why) {
    assertThatThrownBy(this::check).isInstanceOf(CommandFailure.class).hasMessageContaining(why);
  }

  @Test
  void findsTheJvmItsProgramAndItsOwnTmp() {
    assertThat(new LinuxProcesses(proc).jvms()).containsExactly(PID);
    assertThat(check())
        .isEqualTo(
            new Target(
                PID,
                "example.Shop",
                Target.Ebb.YES,
                proc.resolve(PID + "/root/tmp"),
                Path.of("/tmp"),
                null));
  }

  @ParameterizedTest
  @CsvSource({
    "S (sleeping), T (stopped), is stopped",
    "S (sleeping), t (tracing stop), is stopped",
    "S (sleeping), Z (zombie), There is no process",
    "99999999, 41, is a thread of process 41",
    "1000, 1001, belongs to another user (id 1001)",
    "1000, 4294967294, belongs to another user (id 4294967294)",
    "'\t100\t100', '\t100\t101', another group",
    "5ccf, 5ccb, -Xrs"
  })
  void refusesByItsStatus(String good, String bad, String why) throws IOException {
    write("status", STATUS.replace(good, bad));
    assertRefused(why);
  }

  @Test
  void rootReachesAnotherUser() throws IOException {
    Files.writeString(proc.resolve("self/status"), STATUS.replace("1000", "0"));
    assertThat(check().foreignUser()).isEqualTo(1000);
  }

  @Test
  void aProcessThatOnlyMapsTheJvmIsNone() throws IOException {
    write("task/1/comm", "gdb\n");
    assertRefused("is not a HotSpot JVM");
    assertThat(new LinuxProcesses(proc).jvms()).isEmpty();
  }

  @Test
  void aProcessThatOnlyNamesItsThreadsLikeAJvmIsNone() throws IOException {
    write("maps", "7f00-7f01 r-xp 0 08:01 12 /usr/bin/python3\n");
    assertRefused("is not a HotSpot JVM");
  }

  @Test
  void aJvmThatSigquitWouldKillNeedsASocketWhereEveryJdkLooks() throws IOException {
    Files.writeString(proc.resolve("self/status"), STATUS.replace("1000", "0"));
    String us = "\t" + Files.getAttribute(proc, "unix:uid");
    String deaf = STATUS.replace("5ccf", "5ccb").replace("\t1000", us);
    write("status", deaf);
    write("root/tmp/.java_pid" + PID, "");
    assertRefused("-Xrs");

    write("status", deaf.replace("NSpid:\t99999999", "NSpid:\t99999999\t1"));
    write("root/tmp/.java_pid1", "");
    assertThat(check().pid()).isEqualTo(PID);

    // Whoever else made that file could remove it just before the JDK looks.
    Path status = proc.resolve(PID + "/status");
    write("status", Files.readString(status).replaceFirst("Uid:.*", "Uid:\t54321\t54321"));
    assertRefused("-Xrs");
  }

  @Test
  void aHandlerOfSigquitThatIsNotTheJvmsDoesNotCount() throws IOException {
    write("task/3/comm", "host\n");
    assertRefused("-Xrs");
  }

  @Test
  void aHugeArgumentFileIsNotRead() throws IOException {
    write("cwd/options", "-XX:+DisableAttachMechanism" + " ".repeat(2 << 20));
    commandLine("@options -jar shop.jar");
    assertThat(check().program()).isEqualTo("shop.jar");
  }

  @Test
  void findsAttachDisabledWhereverTheOptionWasGiven() throws IOException {
    String disable = "-XX:+DisableAttachMechanism";
    commandLine(disable + " -jar shop.jar");
    assertRefused("attach disabled");

    write("cwd/options", "-Xmx1g\n\"" + disable + "\"\n");
    commandLine("@options -jar shop.jar");
    assertRefused("attach disabled");

    write("environ", "HOME=/\0JAVA_TOOL_OPTIONS=-Xmx1g " + disable + "\0");
    commandLine("-jar shop.jar");
    assertRefused("attach disabled");

    commandLine("-XX:-DisableAttachMechanism -jar shop.jar " + disable);
    assertThat(check().program()).isEqualTo("shop.jar");
  }

  @ParameterizedTest
  @CsvSource({
    "-Dkey=secret --add-opens a/b=c -jar shop.jar secret, shop.jar",
    "-p mods -m shop/example.Shop secret, shop/example.Shop",
    "--module=shop secret, shop",
    "@options, java",
    "-cp, java"
  })
  void namesTheProgramAndNoArgument(String arguments, String program) throws IOException {
    commandLine(arguments);
    assertThat(check().program()).isEqualTo(program);
  }
}
