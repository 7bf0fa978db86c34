package io.ebb.agent.command;

import static io.ebb.agent.command.Outcome.ebb;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.agent.harness.Jars;
import io.ebb.agent.programs.OrdersServer;
import io.ebb.agent.programs.OrdersServer.Bug;
import io.ebb.testing.Child;
import io.netty.handler.codec.FixedLengthFrameDecoder;
import io.netty.resolver.AddressResolver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * One server with each bug in turn, at default settings under the agent, and one {@code leaks}
 * command after 40,000 requests, which take 80 s. scripts/check-command runs this, and it leaves
 * the reports in target.
 */
class BugsCheck {
  private static final String MARK = "<- no release matches this retain";
  private static final String NEVER_READS = "The subscriber that never reads: ";
  private static final Map<Bug, Child> SERVERS = new EnumMap<>(Bug.class);
  private static final Map<Bug, String> REPORTS = new EnumMap<>(Bug.class);

  @BeforeAll
  @Timeout(300)
  static void runThemSideBySide() throws IOException {
    String classPath =
        Jars.join(
            Jars.netty(),
            Jars.transport(),
            Jars.of(AddressResolver.class),
            Jars.of(FixedLengthFrameDecoder.class),
            Jars.programs());

    for (Bug bug : Bug.values()) {
      String main = OrdersServer.class.getName();
      SERVERS.put(bug, Child.java(List.of(Jars.AGENT, "-cp", classPath, main, bug.name(), "240")));
      SERVERS.get(bug).awaitLine(NEVER_READS);
    }
    for (Bug bug : Bug.values()) {
      SERVERS.get(bug).awaitLine("Requests sent: 40000.");
      REPORTS.put(bug, ebb("leaks", Long.toString(SERVERS.get(bug).pid())).text());
      Files.writeString(
          Path.of("target", "bug-" + bug + ".txt"), SERVERS.get(bug).output() + REPORTS.get(bug));
    }
  }

  @AfterAll
  static void endThem() {
    SERVERS.values().forEach(Child::close);
  }

  @ParameterizedTest
  @EnumSource(names = {"EARLY_RELEASE", "EARLY_RELEASE_OF_EVERY_FRAME"})
  void anEarlyReleaseIsNamedInTheReportAndOnceInTheLog(Bug bug) {
    String bothParties = "(?s)\\$Validate\\.channelRead.*last released.*\\$Audit\\.channelRead";

    assertThat(REPORTS.get(bug)).containsPattern(bothParties);
    assertThat(SERVERS.get(bug).output())
        .containsOnlyOnce("used after its last release")
        .containsPattern(bothParties);
  }

  @Test
  void whereTheDecoderThrowsEveryReleaseIsListed() {
    assertThat(REPORTS.get(Bug.EARLY_RELEASE_OF_A_SHARED_COUNT))
        .containsPattern("-\\d+ at \\S+\\$Audit\\.channelRead");
  }

  @Test
  void anExtraRetainIsOneGrowingSiteWithItsLine() {
    assertThat(REPORTS.get(Bug.EXTRA_RETAIN))
        .containsPattern("\\$Audit\\.channelRead\\S+ " + MARK)
        .containsOnlyOnce(MARK)
        .doesNotContain("steady", "\n2. ", "$Validate");
  }

  @Test
  void aKeptSliceIsNamedWithBothSizes() {
    assertThat(REPORTS.get(Bug.KEPT_SLICE))
        .containsPattern("\\$Auth\\.channelRead\\S+ " + MARK)
        .contains("slices of 16 B pin buffers of ", "Keep a copy");
  }

  @Test
  void aSlowSubscriberIsNamedByItsAddress() {
    String port = SERVERS.get(Bug.SLOW_SUBSCRIBER).awaitLine(NEVER_READS);

    assertThat(REPORTS.get(Bug.SLOW_SUBSCRIBER))
        .contains(":" + port, "isWritable()", "$Orders.channelRead0")
        .doesNotContain("Next: Release");
  }

  @Test
  void keptUnpooledBuffersAreNamedByTheirLine() {
    assertThat(REPORTS.get(Bug.KEPT_UNPOOLED)).contains("Unpooled", "$Orders.channelRead0");
  }

  @ParameterizedTest
  @EnumSource(names = {"NONE", "FULL_CACHE"})
  void aHealthyServerDrawsNoAccusation(Bug bug) {
    assertThat(REPORTS.get(bug) + SERVERS.get(bug).output())
        .doesNotContain(MARK, "proven leak", "growing by", "after release", "LEAK:", "suspects");
  }
}
