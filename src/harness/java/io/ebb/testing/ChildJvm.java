package io.ebb.testing;

import static java.util.stream.Collectors.joining;

import java.io.File;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Runs a main class in a JVM of its own, with the tests' Java and class path.
 *
 * <pre>{@code
 * String output = ChildJvm.of(Main.class).jvmArgs("-Dio.ebb.wipe=zero").run().successfulOutput();
 * }</pre>
 */
public final class ChildJvm {
  private static final Pattern INHERITED =
      Pattern.compile("(-Dio\\.|--module-path|--add-modules|--enable-native|--sun-misc).*");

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

  /** Passes on what makes a corner of the matrix: module path, access flags and properties. */
  public ChildJvm withFlagsOfThisJvm() {
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(INHERITED.asMatchPredicate())
        .forEach(jvmArgs::add);
    return withoutNativeAccessFlag();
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
    try (Child child = new Child(command())) {
      return new Result(child.exitStatus(), child.output());
    }
  }

  private List<String> command() {
    List<String> command = new ArrayList<>(launcher);
    command.add(Child.launcher());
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
