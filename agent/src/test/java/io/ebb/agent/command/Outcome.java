package io.ebb.agent.command;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.ebb.testing.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** How one run of the packaged command ended. */
record Outcome(int status, String out, String err) {
  static final String JAR = System.getProperty("agent.jar");

  static Outcome ebb(String... arguments) throws IOException {
    return of(command(Running.JAVA, JAR, arguments));
  }

  static List<String> command(Path java, String jar, String... arguments) {
    List<String> command = new ArrayList<>(List.of(java.toString()));
    command.addAll(Running.QUICK);
    command.addAll(List.of("-jar", jar));
    command.addAll(List.of(arguments));
    return command;
  }

  static Outcome of(List<String> command) throws IOException {
    Path err = Files.createTempFile("ebb-command", ".err");
    try (Child child = new Child(new ProcessBuilder(command).redirectError(err.toFile()))) {
      return new Outcome(child.exitStatus(), child.output(), Files.readString(err));
    } finally {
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
