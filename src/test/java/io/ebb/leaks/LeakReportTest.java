package io.ebb.leaks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.LeakReport;
import io.ebb.LeakSite;
import io.ebb.LeakSite.Evidence;
import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.ebb.internal.diagnostics.leak.LeakTracker;
import io.ebb.testing.CapturedLog;
import io.ebb.testing.Gc;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.ResourceLeakDetector.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LeakReportTest {
  private static final Duration OLD = Duration.ofSeconds(5);

  @AutoClose private final Rig rig = Rig.fake(Rig.settings().leakTracking(LeakTracking.ALL));
  @AutoClose private final CapturedLog log = new CapturedLog("io.ebb");
  private final Level nettysLevel = ResourceLeakDetector.getLevel();
  private final List<ByteBuf> kept = new ArrayList<>();

  @BeforeEach
  void useNettysDefaultLevel() {
    ResourceLeakDetector.setLevel(Level.SIMPLE);
  }

  @AfterEach
  void restoreNettysLevel() {
    ResourceLeakDetector.setLevel(nettysLevel);
  }

  private static final class Hoarder extends ChannelInboundHandlerAdapter {
    final List<ByteBuf> hoard = new ArrayList<>();
    private final int every;
    private int seen;

    Hoarder(int every) {
      this.every = every;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      if (++seen % every == 0) {
        hoard.add((ByteBuf) message);
      } else {
        ((ByteBuf) message).release();
      }
    }
  }

  private static EmbeddedChannel channelWith(Hoarder hoarder) {
    EmbeddedChannel channel = new EmbeddedChannel();
    channel.pipeline().addLast("innocent", new ChannelInboundHandlerAdapter());
    channel.pipeline().addLast("hoarder", hoarder);
    return channel;
  }

  private LeakReport reportWhenOld() {
    rig.os().advance(OLD);
    return rig.allocator.leakReport();
  }

  @Test
  void byDefaultAHandlerThatHoardsOneIn200IsNamedWithin8Seconds() {
    try (Rig defaults = Rig.fake(Rig.defaults())) {
      Hoarder hoarder = new Hoarder(200);
      EmbeddedChannel channel = channelWith(hoarder);
      for (int i = 0; i < 800_000; i++) {
        defaults.os().advance(Duration.ofNanos(10_000));
        channel.pipeline().fireChannelRead(defaults.allocator.buffer(64));
      }
      LeakReport report = defaults.allocator.leakReport();

      assertThat(report.sites()).hasSize(1);
      LeakSite site = report.sites().get(0);
      assertThat(site.evidence()).isEqualTo(Evidence.OLD);
      assertThat(site.handlerName()).hasValue("hoarder");
      assertThat(site.handlerClass()).hasValue(Hoarder.class.getName());
      assertThat(site.stack().get(0).getMethodName()).startsWith("byDefaultAHandlerThatHoards");
      assertThat(site.isEstimate()).isTrue();
      assertThat(report.toString()).contains("An estimated", "4,000 buffers", "Next:");
      hoarder.hoard.forEach(ByteBuf::release);
    }
  }

  @Test
  void theHandlerIsNamedThroughSlicesAndComposites() {
    Hoarder hoarder = new Hoarder(1);
    EmbeddedChannel channel = channelWith(hoarder);
    List<UnaryOperator<ByteBuf>> wrappers =
        List.of(
            buffer -> buffer.slice(1, 2),
            ByteBuf::duplicate,
            ByteBuf::asReadOnly,
            buffer -> rig.allocator.compositeBuffer().addComponent(true, buffer),
            buffer -> rig.allocator.compositeBuffer().addComponent(true, buffer.slice()).slice());
    for (UnaryOperator<ByteBuf> wrapper : wrappers) {
      channel.pipeline().fireChannelRead(wrapper.apply(rig.allocator.buffer(8).writeLong(1)));
    }

    // The five buffers, and each of the two composites.
    List<LeakSite> sites = reportWhenOld().sites();
    assertThat(sites).extracting(LeakSite::count).containsExactly(5L, 1L, 1L);
    assertThat(sites).extracting(LeakSite::bytes).containsExactly(40L, 0L, 0L);
    assertThat(sites).allSatisfy(site -> assertThat(site.handlerName()).hasValue("hoarder"));
    hoarder.hoard.forEach(ByteBuf::release);
  }

  @Test
  void oneLineIsOneSiteByWhicheverWayAFrameworkReachesIt() {
    Function<Integer, ByteBuf> line = size -> rig.allocator.buffer(size);
    for (int i = 0; i < 10; i++) {
      line = line.andThen(Function.identity());
    }
    Function<Integer, ByteBuf> oneWay = line;
    Function<Integer, ByteBuf> another = line.compose(Function.identity());
    for (int i = 0; i < 30; i++) {
      oneWay = oneWay.andThen(Function.identity());
      another = another.andThen(Function.identity());
    }
    kept.add(oneWay.apply(200));
    kept.add(another.apply(100));

    assertThat(reportWhenOld().sites()).extracting(LeakSite::bytes).containsExactly(300L);
  }

  @Test
  void theApplicationsFrameShowsUnderAnyDepthOfFrameworkFrames() {
    // Through the interface, since for Ebb's own type javac would add a frame of this class.
    ByteBufAllocator allocator = rig.allocator;
    Function<Integer, ByteBuf> framework = allocator::buffer;
    for (int i = 0; i < 60; i++) {
      framework = framework.andThen(Function.identity());
    }
    kept.add(framework.apply(200));
    kept.add(framework.apply(100));
    LeakReport report = reportWhenOld();

    assertThat(report.sites()).extracting(LeakSite::bytes).containsExactly(200L, 100L);
    assertThat(report.sites().get(0).toString()).contains("theApplicationsFrameShows");
    assertThat(report.toString())
        .containsPattern("57 in frameworks\n.*theApplicationsFrameShows.*<- your code");
    assertThat(report.toJson()).contains("\"applicationFrame\":60");
  }

  @Test
  void theLiveStacksHoldYoungBuffersToo() {
    kept.add(rig.allocator.buffer(777));
    assertThat(rig.allocator.leakReport().toJson())
        .contains(
            "\"sites\":[]",
            "\"liveStacks\":[{\"count\":1,\"bytes\":777,\"stack\":[\"io.ebb.leaks.LeakReportTest.");
  }

  @Test
  void aReportSaysWhyItNamesNoHandler() {
    kept.add(rig.allocator.buffer());
    assertThat(reportWhenOld().toString()).contains("no pipeline passed it on");
    ResourceLeakDetector.setLevel(Level.DISABLED);
    assertThat(reportWhenOld().toString()).contains("io.netty.leakDetection.level");
  }

  @Test
  void neitherAHintNorAHandlerKeepsItsBufferReachable() {
    leakWithHintsThatHoldTheBuffer();
    Gc.until("both are collected", () -> rig.allocator.leakReport().sites().size() == 2);
    assertThat(rig.allocator.leakReport().sites())
        .extracting(LeakSite::evidence)
        .containsOnly(Evidence.COLLECTED);
  }

  private void leakWithHintsThatHoldTheBuffer() {
    ByteBuf buffer = rig.allocator.buffer();
    buffer.touch(List.of(buffer));
    channelWith(new Hoarder(1)).pipeline().fireChannelRead(rig.allocator.buffer());
  }

  @Test
  void sitesComeLargestFirstWithTheirPresentSizeAndFitAScreen() {
    kept.add(rig.allocator.buffer(10).capacity(3000));
    kept.add(rig.allocator.buffer(1000));
    rig.os().advance(Duration.ofSeconds(2));
    kept.add(rig.allocator.heapBuffer(5000));
    kept.add(kept.get(1).copy(0, 400));
    kept.add(rig.allocator.ioBuffer(2000));
    LeakReport report = reportWhenOld();

    assertThat(report.sites())
        .extracting(LeakSite::bytes)
        .containsExactly(5000L, 3000L, 2000L, 1000L, 400L);
    assertThat(report.sites().get(1).age()).isEqualTo(Duration.ofSeconds(7));
    assertThat(report.sites())
        .extracting(site -> site.stack().get(0).getClassName())
        .containsOnly(LeakReportTest.class.getName());
    assertThat(report.toString()).contains("left out: 2").doesNotContain("estimated");
    assertThat(report.toString().lines().count()).isLessThan(32);
    assertThatThrownBy(() -> report.sites().clear())
        .isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  void namesAndHintsStayText() {
    String hostile = "a\"b\\c\nLEAK: {} %s \u001b[2J";
    String escaped = "\"a\\\"b\\\\c\\u000aLEAK: {} %s \\u001b[2J\"";
    var scope = rig.allocator.openScope(hostile);
    kept.add(scope.buffer(7).touch(hostile));
    scope.close();
    LeakReport report = scope.leakReport();

    assertThat(report.sites().get(0).hint()).hasValue(hostile);
    assertThat(report.toString()).contains("scope " + escaped, "hint " + escaped);
    assertThat(log.lines()).singleElement().asString().endsWith(report.toString());
    assertThat(report.toJson())
        .startsWith(
            ("{'scope':@,'tracking':'all','liveBuffers':1,'liveBytes':7,'droppedRecords':0,"
                    + "'sites':[{'evidence':'OUTLIVED_SCOPE','count':1,'bytes':7,'estimate':false,"
                    + "'ageMillis':0,'handlerName':null,'handlerClass':null,'hint':@,'scope':@,"
                    + "'stack':['io.ebb.leaks.LeakReportTest.namesAndHintsStayText(")
                .replace('\'', '"')
                .replace("@", escaped))
        .contains(")\"],\"trend\":\"UNKNOWN\",", "]}],\"historyStepMillis\":10000,")
        .endsWith(")\"],\"requests\":[]}]}");
  }

  @Test
  void recordsAreBoundedAndTheReportSaysSo() {
    for (int i = 0; i < LeakTracker.MAX_RECORDS + 3; i++) {
      kept.add(rig.allocator.buffer(1));
    }
    LeakReport report = rig.allocator.leakReport();
    assertThat(report.droppedRecords()).isEqualTo(3);
    assertThat(report.toString()).contains("Dropped records: 3");

    kept.forEach(ByteBuf::release);
    rig.allocator.buffer(1).release();
    assertThat(rig.allocator.leakReport().droppedRecords()).isEqualTo(3);
  }

  @Test
  void trackingFollowsNettysLevelUnlessItIsSet() {
    try (Rig defaults = Rig.fake(Rig.defaults())) {
      ResourceLeakDetector.setLevel(Level.DISABLED);
      for (int i = 0; i < 5000; i++) {
        kept.add(defaults.allocator.buffer(1));
      }
      kept.add(rig.allocator.buffer(1));
      ResourceLeakDetector.setLevel(Level.PARANOID);
      kept.add(defaults.allocator.buffer(1));
      defaults.os().advance(OLD);

      assertThat(defaults.allocator.leakReport().sites())
          .singleElement()
          .returns(1L, LeakSite::count);
      assertThat(reportWhenOld().sites()).hasSize(1);
    }
  }

  @Test
  void aCorrectProgramGetsNoReport() {
    for (int i = 0; i < 100_000; i++) {
      ByteBuf buffer = rig.allocator.buffer(i % 300).writeInt(i);
      ByteBuf slice = buffer.retainedSlice();
      buffer.release();
      rig.allocator.compositeBuffer().addComponent(true, slice).release();
      if (i % 20_000 == 0) {
        System.gc();
      }
    }
    assertThat(reportWhenOld().sites()).isEmpty();
    assertThat(reportWhenOld().toString()).contains("No sign of a leak");
    assertThat(log.lines()).isEmpty();
  }
}
