package io.ebb.leaks;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.BufferScope;
import io.ebb.LeakSite;
import io.ebb.LeakSite.Evidence;
import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.ebb.testing.CapturedLog;
import io.ebb.testing.ChildJvm;
import io.ebb.testing.Gc;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.ResourceLeakDetector.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What Netty's detector gives its users, they keep on Ebb. */
class NettysDetectorTest {
  @AutoClose private final Rig rig = Rig.fake(Rig.settings().leakTracking(LeakTracking.ALL));
  @AutoClose private final CapturedLog log = new CapturedLog("io.ebb");
  @AutoClose private final CapturedLog nettysLog = new CapturedLog("io.netty");
  private final Level nettysLevel = ResourceLeakDetector.getLevel();

  @BeforeEach
  void useNettysDefaultLevel() {
    ResourceLeakDetector.setLevel(Level.SIMPLE);
  }

  @AfterEach
  void restoreNetty() {
    ResourceLeakDetector.setLevel(nettysLevel);
    ByteBufUtil.setLeakListener(null);
  }

  private void passUntil(String what, List<String> heard, String text) {
    Gc.until(
        what,
        () -> {
          rig.pass();
          return heard.toString().contains(text);
        });
  }

  @Test
  void theListenerAndNettysLoggerHearOfEachSiteThoughTheListenerThrows() {
    List<String> heard = new CopyOnWriteArrayList<>();
    ByteBufUtil.setLeakListener(
        (type, records) -> {
          heard.add(type + records);
          throw new AssertionError("A listener that fails the build");
        });
    new Bugs(rig.allocator).forgottenRelease();
    passUntil("the first is heard", heard, "Bugs.forgottenRelease");
    new Bugs(rig.allocator).extraRetain();
    passUntil("the second is heard", heard, "Bugs.extraRetain");

    assertThat(heard).allMatch(text -> text.startsWith("ByteBuf"));
    assertThat(nettysLog.lines())
        .filteredOn(line -> line.contains("Bugs.extraRetain"))
        .singleElement()
        .asString()
        .contains("LEAK:", "from the code that allocates it")
        .doesNotContain("io.ebb.internal");
    assertThat(log.lines()).noneMatch(line -> line.contains("LEAK:"));
  }

  @Test
  void aCustomDetectorHearsToo() {
    String output =
        ChildJvm.of(WithCustomDetector.class)
            .jvmArgs(
                "-Dio.netty.leakDetection.level=paranoid",
                "-Dio.netty.customResourceLeakDetector=" + Custom.class.getName())
            .run()
            .successfulOutput();

    assertThat(output).containsSubsequence("The custom detector heard", "Bugs.forgottenRelease");
  }

  /** Netty makes this by reflection. */
  public static final class Custom<T> extends ResourceLeakDetector<T> {
    static final List<String> HEARD = new CopyOnWriteArrayList<>();

    public Custom(Class<T> type, int samplingInterval) {
      super(type, samplingInterval);
    }

    @Override
    protected void reportTracedLeak(String type, String records) {
      HEARD.add(records);
    }
  }

  static final class WithCustomDetector {
    public static void main(String[] args) {
      Rig rig = Rig.fake(Rig.defaults());
      rig.startReleaser();
      new Bugs(rig.allocator).forgottenRelease();
      Gc.until("it has heard", () -> !Custom.HEARD.isEmpty());
      System.out.println("The custom detector heard " + Custom.HEARD);
      rig.close();
    }
  }

  @Test
  void anAggregatedGetThatIsNeverReleasedIsReportedWithItsHandler() {
    List<Object> requests = new ArrayList<>();
    EmbeddedChannel channel = new EmbeddedChannel();
    channel.config().setAllocator(rig.allocator);
    channel.pipeline().addLast(new HttpServerCodec(), new HttpObjectAggregator(1024));
    channel
        .pipeline()
        .addLast(
            "forgetful",
            new ChannelInboundHandlerAdapter() {
              @Override
              public void channelRead(ChannelHandlerContext context, Object request) {
                requests.add(request);
              }
            });
    channel.writeInbound(Unpooled.wrappedBuffer("GET / HTTP/1.1\r\n\r\n".getBytes(US_ASCII)));
    channel.finishAndReleaseAll();
    rig.os().advance(Duration.ofSeconds(5));

    assertThat(rig.allocator.leakReport().toString())
        .contains("1 composite buffer still reachable", "Last handler: \"forgetful\"");
    assertThat(requests).hasSize(1);
    requests.clear();
    passUntil("it is collected", nettysLog.lines(), "Last handler: \"forgetful\"");
    assertThat(nettysLog.lines().toString()).contains("through its last handler");
    assertThat(rig.allocator.leakReport().sites())
        .singleElement()
        .returns(Evidence.COLLECTED, LeakSite::evidence);
  }

  @Test
  void aScopeReportsACompositeOfOthersBuffersUntilItIsReleased() {
    BufferScope scope = rig.allocator.openScope("request");
    ByteBuf composite = scope.compositeBuffer().addComponent(Unpooled.wrappedBuffer(new byte[9]));
    scope.close();

    assertThat(log.lines()).singleElement().asString().contains("1 composite buffer live after");
    assertThat(rig.allocator.leakReport().sites()).hasSize(1);
    composite.release();
    assertThat(scope.leakReport().sites()).isEmpty();
    assertThat(rig.allocator.leakReport().sites()).isEmpty();
  }

  private static ByteBuf keepASlice(ByteBuf buffer) {
    return buffer.retainedSlice(0, 1);
  }

  @Test
  void aReportSaysWhoLastRetainedTheBuffer() {
    ByteBuf buffer = rig.allocator.buffer(8);
    ByteBuf slice = keepASlice(buffer);
    buffer.release();
    rig.os().advance(Duration.ofSeconds(5));

    assertThat(rig.allocator.leakReport().toString())
        .containsSubsequence("Last retained or touched:", "NettysDetectorTest.keepASlice(");
    slice.release();
  }
}
