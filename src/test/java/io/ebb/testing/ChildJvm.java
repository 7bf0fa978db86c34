package io.ebb.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Runs a main class in a JVM of its own, with the tests' Java and class path.
 *
 * <pre>{@code
 * String output = ChildJvm.of(Main.class).jvmArgs("-Dio.ebb.wipe=zero").run().successfulOutput();
 * }</pre>
 */
public final class ChildJvm {
  private static final int TIMEOUT_SECONDS = 300;

  private final Class<?> main;
  private final List<String> launcher = new ArrayList<>();
  private final List<String> jvmArgs = new ArrayList<>();
  private final List<String> args = new ArrayList<>();
  private final List<String> omittedJars = new ArrayList<>();
  private boolean nativeAccess = true;

  private ChildJvm(Class<?> main) {
    this.main = main;
  }

  public static ChildJvm of(Class<?> main) {
    return new ChildJvm(main);
  }

  /** These come after the defaults, such as {@code -Xmx256m}, and so override them. */
  public ChildJvm jvmArgs(String... more) {
    jvmArgs.addAll(List.of(more));
    return this;
  }

  public ChildJvm args(String... more) {
    args.addAll(List.of(more));
    return this;
  }

  /** Leaves out of the class path each jar whose file name starts with {@code prefix}. */
  public ChildJvm withoutJar(String prefix) {
    omittedJars.add(prefix);
    return this;
  }

  /** Leaves out {@code --enable-native-access}. */
  public ChildJvm withoutNativeAccessFlag() {
    nativeAccess = false;
    return this;
  }

  /** Sets a limit of the shell's {@code ulimit}, such as {@code -v}, on the child alone. */
  public ChildJvm ulimit(String option, long value) {
    launcher.addAll(
        List.of("sh", "-c", "ulimit " + option + " " + value + " && exec \"$@\"", "sh"));
    return this;
  }

  /** Waits for the child's end. One that hangs is killed, and fails the test. */
  public Result run() {
    try {
      Path log = Files.createTempFile("ebb-child", ".log");
      try {
        return runInto(log);
      } finally {
        Files.delete(log);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }

  private Result runInto(Path log) throws IOException, InterruptedException {
    Process child =
        new ProcessBuilder(command())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      boolean ended = child.waitFor(TIMEOUT_SECONDS, TimeUnit.SECONDS);
      String output = new String(Files.readAllBytes(log), UTF_8);
      if (!ended) {
        throw new AssertionError(main.getName() + " didn't end. Its output:\n" + output);
      }
      return new Result(child.exitValue(), output);
    } finally {
      child.destroyForcibly();
    }
  }

  private List<String> command() {
    List<String> command = new ArrayList<>(launcher);
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of("-ea", "-Xmx256m", "-XX:TieredStopAtLevel=1", "-XX:-CreateCoredumpOnCrash"));
    if (nativeAccess) {
      command.add("--enable-native-access=ALL-UNNAMED");
    }
    command.addAll(jvmArgs);
    command.addAll(List.of("-cp", classPath(), main.getName()));
    command.addAll(args);
    return command;
  }

  private String classPath() {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
        .filter(entry -> !entry.isEmpty())
        .filter(entry -> omittedJars.stream().noneMatch(new File(entry).getName()::startsWith))
        .collect(joining(File.pathSeparator));
  }

  /** How a child ended, and its standard output and error, merged. */
  public record Result(int exitCode, String output) {
    /** The output, or a test failure that shows it if the exit code isn't 0. */
    public String successfulOutput() {
      if (exitCode != 0) {
        throw new AssertionError("The child JVM ended with " + exitCode + ":\n" + output);
      }
      return output;
    }
  }
}
