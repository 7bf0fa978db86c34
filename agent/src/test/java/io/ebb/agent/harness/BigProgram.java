package io.ebb.agent.harness;

import io.ebb.testing.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A big program in a JVM of its own, which is warmed up and waits for its work. */
public final class BigProgram implements AutoCloseable {
  public final Application application;
  private final Path folder;

  /** The work is {@code mixed} or {@code burst}. The program checks every byte itself. */
  public BigProgram(String name, String work, boolean agent, List<String> options, Path folder) {
    this.folder = folder;
    // Without this variable, Spark looks up the name of the machine's outer address.
    List<String> command = new ArrayList<>(List.of("env", "SPARK_LOCAL_IP=127.0.0.1"));
    command.addAll(List.of(Child.launcher(), "@" + Path.of("applications", name, "jvm.options")));
    command.addAll(options);
    if (agent) {
      command.add(Jars.AGENT);
    }
    command.addAll(List.of(Application.OBSERVER, "-Djava.io.tmpdir=" + folder));
    command.addAll(
        Programs.main(
            Jars.application(name), mainClass(name), folder, Application.freePort(), work));
    application = new Application(new Child(command));
    try {
      application.process.awaitLine("ready");
    } catch (AssertionError e) {
      close();
      throw e;
    }
  }

  private static String mainClass(String name) {
    return switch (name) {
      case "bookkeeper" -> "BookKeeperLedgers";
      case "spark-3", "spark-4" -> "SparkShuffle";
      case "artemis" -> "ArtemisQueues";
      default -> throw new IllegalArgumentException("Not a big program: '" + name + "'");
    };
  }

  /** The programs that {@code scripts/big-programs} was asked for. */
  public static List<String> chosen() {
    return List.of(System.getProperty("big.programs", "").split(",", -1));
  }

  public void begin() throws IOException {
    Files.createFile(folder.resolve("go"));
  }

  public boolean isAllRight() {
    return application.process.lines().contains("all right");
  }

  public void awaitAllRight() {
    application.process.await("the end of its work", this::isAllRight);
  }

  @Override
  public void close() {
    application.close();
  }
}
