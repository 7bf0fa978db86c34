package io.ebb.it.jvm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.ebb.EbbAllocator;
import io.netty.bootstrap.Bootstrap;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class ExtensionFlagTest {
  private static final String FLAG = "-Dio.netty.bootstrap.extensions=serviceload";

  private static List<String> without;
  private static List<String> with;

  @BeforeAll
  static void runTheProgramBothWays() throws Exception {
    without = Programs.run(PlainEchoProgram.class);
    with = Programs.run(PlainEchoProgram.class, FLAG, "-DaskEbb=true");
  }

  @Test
  void theJarAloneChangesNothing() {
    assertThat(without).isNotEmpty().noneMatch(line -> line.contains("Ebb"));
  }

  @Test
  void theFlagSwitchesOnlyChannelsOnTheDefaultAllocator() {
    assumeNettyHasExtensions();
    assertThat(with)
        .contains(
            "listener: EbbAllocator",
            "accepted: EbbAllocator",
            "client: EbbAllocator",
            "choosy client: UnpooledByteBufAllocator",
            "served: true, live: 0");
  }

  @Test
  void oneLogLineSaysThatEbbIsOnAndHowItReachesTheOs() {
    assumeNettyHasExtensions();
    try (EbbAllocator alike = new EbbAllocator()) {
      assertThat(with)
          .filteredOn(line -> line.contains("Ebb is on"))
          .singleElement()
          .asString()
          .endsWith(alike.toString());
    }
  }

  @Test
  void theAllocatorIsInJmx() {
    assumeNettyHasExtensions();
    assertThat(with).contains("in JMX: true");
  }

  @Test
  void aBadSettingLogsOneErrorAndLeavesEveryChannelAlone() throws Exception {
    assumeNettyHasExtensions();
    List<String> output = Programs.run(PlainEchoProgram.class, FLAG, "-Dio.ebb.guard=true");
    assertThat(output).noneMatch(line -> line.contains("\tat ") || line.contains(": EbbAllocator"));
    assertThat(output)
        .filteredOn(line -> line.contains("Ebb is") || line.startsWith("SEVERE"))
        .singleElement()
        .asString()
        .contains("Ebb is off", "io.ebb.guard");
  }

  @Test
  void noLineSaysThatEbbIsOnIfEveryInitializerChoosesAnotherAllocator() throws Exception {
    assumeNettyHasExtensions();
    assertThat(Programs.run(PlainEchoProgram.class, FLAG, "-DchooseLate=true"))
        .contains("accepted: UnpooledByteBufAllocator")
        .noneMatch(line -> line.contains("Ebb is on"));
  }

  @Test
  void ebbAddsNoWarning() {
    assumeTrue(!"false".equals(System.getProperty("io.ebb.nativeAccess")), "The fallback warns");
    assertThat(with)
        .filteredOn(line -> line.startsWith("WARNING") || line.startsWith("SEVERE"))
        .allMatch(without::contains);
  }

  private static void assumeNettyHasExtensions() {
    assumeTrue(
        Bootstrap.class.getResource("ChannelInitializerExtension.class") != null,
        "The flag needs Netty 4.1.101");
  }
}
