package io.ebb.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks that each part runs and reports. The settings are too small for figures to mean much. */
@Tag("slow")
class PartsTest {
  @TempDir Path out;

  private final StringWriter terminal = new StringWriter();

  @Test
  void speed() throws Exception {
    succeed("speed --rows one --allocators ebb,pooled --rounds 1 --warmup 0 --measure 20ms");
    assertThat(report("speed")).contains("allocate 256 B", "ebb vs better peer");
  }

  @Test
  void speedUnderJmh() throws Exception {
    succeed(
        "speed --rows loops-2-96k --allocators ebb --rounds 1 --warmup 0 --measure 20ms"
            + " --inlining");
    assertThat(report("speed")).contains("churn 2 x 32, 96k");
    assertThat(out.resolve("loops-2-96k.ebb.inlining.txt")).content().contains("bytes)   inline");
  }

  @Test
  void theOthersPlayOnWhenOneFails() throws Exception {
    int status =
        run(
            "speed --rows handover --allocators ebb[-Xnope,as=bad],pooled.DEFAULT,pooled --rounds 1"
                + " --warmup 0 --turns 3 --turn 5ms");
    assertThat(status).isOne();
    assertThat(terminal.toString())
        .containsPattern("handover: bad failed, .* pooled.DEFAULT vs better peer \\d");
  }

  @Test
  void aVariantsSettingsReachItsJvmAndItsFailureIsReported() throws Exception {
    int status =
        run("speed --rows one --allocators ebb[io.ebb.releaseDelay=soon,as=bad] --rounds 1");
    assertThat(status).isOne();
    assertThat(report("speed")).contains("bad failed on one");
    assertThat(out.resolve("one.bad.log")).content().contains("io.ebb.releaseDelay");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void footprint() throws Exception {
    succeed("footprint --allocators ebb --cases large:50 --burst 8 --idle 0");
    assertThat(report("footprint")).contains("50% survive, owner", "50% survive, other thread");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void fragmentation() throws Exception {
    succeed("fragmentation --allocators ebb --live 8 --duration 12ms");
    assertThat(report("fragmentation")).contains("creep");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void waves() throws Exception {
    succeed(
        "waves --allocators ebb,pooled --period 20ms --burst 2 --count 4 --loops 2 --pattern 8k"
            + " --idle 0");
    assertThat(report("waves"))
        .contains("2 MiB of 8k buffers", "median from burst 3", "after the last burst");
  }

  @Test
  void latency() throws Exception {
    succeed("latency --allocators pooled --tides 1 --period 50ms --peak 1 --idle 0");
    assertThat(report("latency")).contains("p99.9", "after idle");
  }

  @Test
  void latencyFailsIfTheReleaserNeverWorked() throws Exception {
    int status =
        run(
            "latency --allocators ebb[io.ebb.releaseDelay=PT1H,as=late] --tides 1 --period 50ms"
                + " --peak 1 --idle 0");
    assertThat(status).isOne();
    assertThat(terminal.toString()).contains("late gave nothing back");
    assertThat(report("latency")).contains("late, releaser off");
  }

  @Test
  void bitmap() throws Exception {
    succeed("bitmap --objects 1000 --repeats 1");
    assertThat(report("bitmap")).contains("1024 B, half-filled", "aligned to 8");
  }

  @Test
  void scale() throws Exception {
    succeed("scale --allocators ebb --loops 2 --live 16 --warmup 0 --measure 10ms");
    assertThat(report("scale")).contains("2 x 16 ", "2 x 160 ");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void traffic() throws Exception {
    Path file = Files.writeString(out.resolve("sizes.csv"), "size;count\n100;3\n9000000;1\n");
    succeed(
        "traffic --allocators ebb --rounds 1 --warmup 0 --measure 20ms --burst 8 --idle 0"
            + " --released-by owner",
        file.toString());
    assertThat(report("traffic-speed")).contains("churn 119, traffic");
    assertThat(report("traffic-footprint")).contains("traffic, 1% survive");
  }

  @Test
  void allHandsItsOptionsToEveryPartAndGoesOnAfterAFailure() {
    assertThat(run("all --quick --allocators pooled --jvm-arg=-XX:+NoSuchFlag")).isOne();
    assertThat(terminal.toString())
        .contains("pooled failed on one", "Unrecognized VM option 'NoSuchFlag'")
        .doesNotContain("Unknown option", "\tat ");
    // Every part but speed, which reports its failures in its table.
    assertThat(terminal.toString().lines().filter(line -> line.startsWith("error: "))).hasSize(9);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "speed --rows nope | there is no row 'nope'",
        "speed --rows churn-8-nope | there is no size pattern 'nope'",
        "speed --rows loops-0-1m | L in loops-0-1m is 0",
        "speed --rows loops-2-9g | the size '9g' is over the limit",
        "speed --turns 3 --measure 1s | --turns and --measure both",
        "speed --turns 3 --profile | JMH takes no turns",
        "speed --rounds 0 | --rounds is 0",
        "speed --allocators ebb,ebb | two allocators are called 'ebb'",
        "speed --allocators ebb[jar=nope.jar] | the class path entry 'nope.jar' doesn't exist",
        "all --allocators nope | can't find the allocator 'nope'",
        "footprint --cases proxy:101 | can't read the case 'proxy:101'",
        "sockets --rows nope | there is no row 'nope'",
        "speed --rows handover --allocators floor | floor can't run handover",
        "waves --period 0 | --period is zero",
        "traffic nope.csv | nope.csv is not a file"
      })
  void badInputIsExplained(String command, String message) {
    assertThat(run(command)).isOne();
    assertThat(terminal.toString()).startsWith("error: " + message);
  }

  private void succeed(String command, String... more) {
    assertThat(run(command, more)).withFailMessage(terminal::toString).isZero();
  }

  private int run(String command, String... more) {
    List<String> args = new ArrayList<>(List.of(command.split(" ")));
    args.addAll(List.of(more));
    // Touching a whole heap would take longer than the runs themselves.
    args.addAll(List.of("--jvm-arg=-XX:-AlwaysPreTouch", "--out", out.toString()));
    PrintWriter writer = new PrintWriter(terminal, true);
    return Main.commandLine().setOut(writer).setErr(writer).execute(args.toArray(String[]::new));
  }

  /** Checks that a part's JSON and chart parse, and returns its table. */
  private String report(String name) throws Exception {
    var json = JsonParser.parseString(Files.readString(out.resolve(name + ".json")));
    assertThat(json.getAsJsonObject().keySet()).containsExactly("setup", "results");
    var svg =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(out.resolve(name + ".svg").toFile());
    assertThat(svg.getDocumentElement().getTagName()).isEqualTo("svg");
    return Files.readString(out.resolve(name + ".md"));
  }
}
