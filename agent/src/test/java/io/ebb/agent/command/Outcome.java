package io.ebb.agent.command;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** How one run of the packaged command ended. */
record Outcome(int status, String out, String err) {
  static final String JAR = System.getProperty("agent.jar");

  static Outcome ebb(String... arguments) throws IOException, InterruptedException {
    return of(command(Running.JAVA, JAR, arguments));
  }

  static List<String> command(Path java, String jar, String... arguments) {
    List<String> command = new ArrayList<>(List.of(java.toString()));
    command.addAll(Running.QUICK);
    command.addAll(List.of("-jar", jar));
    command.addAll(List.of(arguments));
    return command;
  }

  static Outcome of(List<String> command) throws IOException, InterruptedException {
    Path out = Files.createTempFile("ebb-command", ".out");
    Path err = Files.createTempFile("ebb-command", ".err");
    Process process =
        new ProcessBuilder(command)
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    try {
      assertThat(process.waitFor(90, TimeUnit.SECONDS)).as("%s ends", command).isTrue();
      return new Outcome(process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      process.destroyForcibly();
      Files.delete(out);
      Files.delete(err);
    }
  }

  /** The output of a run that must have gone well, with each run of spaces as one. */
  String text() {
    assertThat(status).as("the status of %s", this).isZero();
    return out.replaceAll(" +", " ");
  }

  JsonObject json() {
    return JsonParser.parseString(text()).getAsJsonObject();
  }

  void assertRefused(String why) {
    assertThat(err).hasLineCount(1).contains(why);
    assertThat(out).isEmpty();
    assertThat(status).isEqualTo(1);
  }
}
