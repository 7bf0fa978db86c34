package io.ebb.bench.support.harness;

import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.report.Output;
import io.ebb.bench.support.sizes.SizePatterns;
import io.netty.util.ResourceLeakDetector;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that every part takes, and the JVM that they add up to for each contender. */
public final class BenchOptions {
  private static final List<String> FAIR_FLAGS =
      List.of(
          "-Xms1g",
          "-Xmx1g",
          "-XX:+AlwaysPreTouch",
          "-XX:+UseG1GC",
          "--enable-native-access=ALL-UNNAMED");

  @Option(
      names = "--allocators",
      paramLabel = "LIST",
      description = {
        "ebb, pooled, adaptive or class names, with commas between. Default: the first three.",
        "A variant has settings in brackets: ebb[io.ebb.wipe=zero,jar=old.jar,as=LABEL]."
      })
  List<String> allocators = new ArrayList<>();

  @Option(
      names = "--class-path",
      paramLabel = "PATH",
      split = "${sys:path.separator}",
      description = "Jars or folders with allocators that are named by class.")
  List<Path> extraClassPath = new ArrayList<>();

  @Option(
      names = "--sizes",
      paramLabel = "FILE",
      description = "A size,count histogram for the proxy pattern. Without it, gateway stands in.")
  @Nullable Path sizes;

  @Option(
      names = "--leak-detection",
      paramLabel = "LEVEL",
      description =
          "Netty's level, for all: disabled (default), simple (Netty's default), advanced, paranoid.")
  ResourceLeakDetector.Level leakDetection = ResourceLeakDetector.Level.DISABLED;

  @Option(
      names = "--jvm-arg",
      paramLabel = "FLAG",
      description = "A flag for every child JVM. Repeatable.")
  List<String> extraJvmArgs = new ArrayList<>();

  @Option(names = "--quick", description = "Run briefly, for rough figures.")
  boolean quick;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where tables, JSON and charts go. Default: ${DEFAULT-VALUE}.")
  Path out = Path.of("target", "bench-results");

  @SuppressWarnings("NullAway.Init")
  @Spec(Spec.Target.MIXEE)
  CommandSpec spec;

  public boolean quick() {
    return quick;
  }

  /** Returns the size patterns, with the histogram read and checked. */
  public SizePatterns patterns() {
    return new SizePatterns(sizes);
  }

  /** Does what {@code --sizes} does. */
  public void useSizes(Path file) {
    sizes = file;
  }

  /** Opens the output folder and the terminal. */
  public Output output() {
    List<String> flags = sharedJvmArgs();
    return new Output(out, spec.commandLine().getOut(), spec.commandLine().getErr(), flags);
  }

  /** Returns the allocators to compare, after checking that each can be found. */
  public List<Contender> contenders() {
    List<Contender> contenders =
        Contender.parseAll(
            allocators.isEmpty() ? "ebb,pooled,adaptive" : String.join(",", allocators));
    if (contenders.isEmpty()) {
      throw new BenchException("--allocators is empty. Name at least one, such as ebb.");
    }
    Set<String> labels = new HashSet<>();
    for (Contender contender : contenders) {
      if (!labels.add(contender.label())) {
        throw new BenchException(
            "two allocators are called '%s'. Rename one with [as=LABEL]."
                .formatted(contender.label()));
      }
      requireClass(contender);
    }
    return contenders;
  }

  /** Returns the flags of a contender's JVM, without its class path. */
  public List<String> jvmArgs(Contender contender) {
    List<String> args = sharedJvmArgs();
    args.add("-D" + Child.PARENT_PROPERTY + "=" + ProcessHandle.current().pid());
    args.add("-D" + Child.ALLOCATOR_PROPERTY + "=" + contender.allocator());
    args.addAll(contender.jvmArgs());
    return args;
  }

  /** Returns the class path of a contender's JVM. */
  public String classPath(Contender contender) {
    return Stream.of(
            contender.jars(), List.of(System.getProperty("java.class.path")), extraClassPath)
        .flatMap(List::stream)
        .map(Object::toString)
        .collect(Collectors.joining(File.pathSeparator));
  }

  private List<String> sharedJvmArgs() {
    List<String> args = new ArrayList<>(FAIR_FLAGS);
    args.add("-Dio.netty.leakDetection.level=" + leakDetection.name().toLowerCase(Locale.ROOT));
    if (sizes != null) {
      args.add("-D" + Child.SIZES_PROPERTY + "=" + sizes);
    }
    args.addAll(extraJvmArgs);
    return args;
  }

  private void requireClass(Contender contender) {
    List<URL> urls = new ArrayList<>();
    try {
      for (Path entry :
          Stream.concat(contender.jars().stream(), extraClassPath.stream()).toList()) {
        // The JVM skips a missing entry in silence, and would measure the wrong code.
        if (!Files.exists(entry)) {
          throw new BenchException("the class path entry '" + entry + "' doesn't exist.");
        }
        urls.add(entry.toUri().toURL());
      }
      String file = Allocators.className(contender.allocator()).replace('.', '/') + ".class";
      try (var loader = new URLClassLoader(urls.toArray(URL[]::new), getClass().getClassLoader())) {
        if (loader.getResource(file) == null) {
          throw new BenchException(
              "can't find the allocator '%s'. Use ebb, pooled, adaptive, or a class name with --class-path."
                  .formatted(contender.allocator()));
        }
      }
    } catch (IOException e) {
      throw new BenchException("can't read the class path of " + contender.label() + ": " + e, e);
    }
  }
}
