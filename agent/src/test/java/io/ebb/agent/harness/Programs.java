package io.ebb.agent.harness;

import io.ebb.agent.programs.LmdbProgram;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The command lines of the applications. Each server listens on loopback only. */
public final class Programs {
  private Programs() {}

  public static List<String> spring(String name, int port, String... more) {
    List<String> line = new ArrayList<>(List.of("-jar", Jars.built(name, "app.jar").toString()));
    line.addAll(List.of("--server.address=127.0.0.1", "--server.port=" + port));
    line.add("--management.endpoints.web.exposure.include=metrics");
    line.addAll(List.of(more));
    return line;
  }

  public static List<String> quarkus(int port) {
    return List.of(
        "-Dquarkus.http.host=127.0.0.1",
        "-Dquarkus.http.port=" + port,
        "-jar",
        Jars.built("quarkus", "quarkus-app/quarkus-run.jar").toString());
  }

  /** lmdbjava needs a Netty that uses {@code Unsafe}, with or without an agent. */
  public static List<String> lmdb(String programs, Path folder, String when) {
    return List.of(
        "-Dio.netty.noUnsafe=false",
        "-cp",
        Jars.join(Jars.netty(), Jars.lmdb(), programs),
        LmdbProgram.class.getName(),
        folder.toString(),
        when);
  }

  /** For an application that runs from a class path. */
  public static List<String> main(String classPath, String mainClass, Object... arguments) {
    List<String> line = new ArrayList<>(List.of("-cp", classPath, "example." + mainClass));
    for (Object argument : arguments) {
      line.add(argument.toString());
    }
    return line;
  }
}
