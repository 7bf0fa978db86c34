package io.ebb.it.jvm;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.it.support.NoLeakLogged;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Runs a program in a JVM like this one: the same JDK, paths and flags. */
final class ChildJvm {
  private static final Pattern INHERITED =
      Pattern.compile("(-Dio\\.|--module-path|--add-modules|--enable-native|--sun-misc).*");

  private ChildJvm() {}

  /** Returns the lines of both output streams, once the program has ended well. */
  static List<String> run(Class<?> main, String... flags) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(INHERITED.asMatchPredicate())
        .forEach(command::add);
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    command.addAll(List.of(flags));
    command.addAll(
        List.of(
            "-Duser.language=en", "-cp", System.getProperty("java.class.path"), main.getName()));

    Path log = Files.createTempFile("ebb-child", ".log");
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      boolean ended = process.waitFor(90, SECONDS);
      List<String> output = Files.readAllLines(log);
      assertThat(ended && process.exitValue() == 0)
          .as("a good end after:%n%s", String.join("\n", output))
          .isTrue();
      assertThat(output).noneMatch(NoLeakLogged::isLeakReport);
      return output;
    } finally {
      process.destroyForcibly();
      Files.delete(log);
    }
  }
}
