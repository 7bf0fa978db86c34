package io.ebb.leaks;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.ebb.testing.CapturedLog;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.util.IllegalReferenceCountException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.time.Duration;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What Ebb says of a buffer that is released once too often. */
class ReferenceFaultTest {
  @AutoClose private final CapturedLog log = new CapturedLog("io.ebb");

  @SuppressWarnings("ImmutableEnumChecker") // The lambdas hold nothing.
  enum Through {
    ITSELF(buffer -> buffer),
    SLICE(buffer -> buffer.slice(0, 8)),
    DUPLICATE(ByteBuf::duplicate),
    READ_ONLY(ByteBuf::asReadOnly),
    COMPOSITE(buffer -> buffer.alloc().compositeBuffer().addComponent(true, buffer));

    final UnaryOperator<ByteBuf> view;

    Through(UnaryOperator<ByteBuf> view) {
      this.view = view;
    }
  }

  private static Rig rig(LeakTracking tracking) {
    return Rig.fake(Rig.settings().leakTracking(tracking));
  }

  private static ByteBuf allocate(Rig rig) {
    return rig.allocator.buffer(64).writeLong(1);
  }

  private static void releaseEarly(ByteBuf buffer) {
    buffer.release();
  }

  private static IllegalReferenceCountException releaseAgain(ByteBuf buffer) {
    return catchThrowableOfType(IllegalReferenceCountException.class, () -> buffer.release());
  }

  private static void faultForASecond(Rig rig, int times) {
    for (int i = 0; i < times; i++) {
      ByteBuf buffer = allocate(rig);
      releaseEarly(buffer);
      assertThat(releaseAgain(buffer)).hasMessage("refCnt: 0, decrement: 1");
    }
    rig.os().advance(Duration.ofSeconds(1));
    rig.leaks().pass();
  }

  @ParameterizedTest
  @EnumSource
  void aSecondReleaseNamesTheAllocationAndTheFirst(Through through) {
    try (Rig rig = rig(LeakTracking.ALL)) {
      ByteBuf buffer = allocate(rig);
      ByteBuf view = through.view.apply(buffer);
      releaseEarly(buffer);
      rig.os().advance(Duration.ofMillis(1500));

      IllegalReferenceCountException fault = releaseAgain(view);

      assertThat(fault)
          .isExactlyInstanceOf(IllegalReferenceCountException.class)
          .hasMessage("refCnt: 0, decrement: 1");
      Throwable[] earlier = fault.getSuppressed();
      assertThat(earlier).hasSize(2);
      assertThat(earlier[0].getStackTrace()[0].getMethodName()).isEqualTo("allocate");
      assertThat(earlier[1].getStackTrace()[0].getMethodName()).isEqualTo("releaseEarly");
      assertThat(earlier[1]).hasMessageContainingAll("1.500 s", Thread.currentThread().getName());
    }
  }

  @Test
  void aRetainAfterTheReleaseIsExplainedToo() {
    try (Rig rig = rig(LeakTracking.ALL)) {
      ByteBuf buffer = allocate(rig);
      releaseEarly(buffer);

      assertThat(catchThrowableOfType(IllegalReferenceCountException.class, buffer::retain))
          .hasMessage("refCnt: 0, increment: 1")
          .hasStackTraceContaining("releaseEarly");
    }
  }

  @Test
  void theExceptionCanBeSentToAJvmWithoutEbb() throws IOException {
    try (Rig rig = rig(LeakTracking.ALL)) {
      ByteBuf buffer = allocate(rig);
      releaseEarly(buffer);
      IllegalReferenceCountException fault = releaseAgain(buffer);
      ByteArrayOutputStream sent = new ByteArrayOutputStream();
      try (ObjectOutputStream out = new ObjectOutputStream(sent)) {
        out.writeObject(fault);
      }

      assertThat(sent.toString(ISO_8859_1)).contains("last released").doesNotContain("$Earlier");
    }
  }

  @Test
  void theHandlerThatReleasedIsNamedAsText() {
    try (Rig rig = rig(LeakTracking.ALL)) {
      EmbeddedChannel channel = new EmbeddedChannel();
      channel.pipeline().addLast("au\ndit", new Releasing());
      ByteBuf buffer = allocate(rig);
      channel.writeInbound(buffer);

      assertThat(releaseAgain(buffer).getSuppressed()[1])
          .hasMessageContainingAll("in handler \"au", "000adit\"", "Releasing")
          .hasMessageNotContaining("\n");
      channel.finishAndReleaseAll();
    }
  }

  private static final class Releasing extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      releaseEarly((ByteBuf) message);
    }
  }

  @Test
  void whileSamplingTheFirstFaultGetsTheNextLoggedOnceAndThenTrackingFallsBack() {
    try (Rig rig = rig(LeakTracking.SAMPLED)) {
      for (int second = 0; second <= 5; second++) {
        faultForASecond(rig, second == 0 ? 1 : 100);
        assertThat(log.lines()).hasSize(second == 0 ? 0 : 1);
      }

      assertThat(log.lines()).singleElement().asString().contains("releaseEarly", "allocate(");
      assertThat(rig.allocator.leakReport().toString()).contains("501 times", "releaseEarly");
      assertThat(rig.allocator.leakReport().toJson()).contains("\"faults\"", "releaseEarly");
      assertThat(tracedOf100(rig)).isZero();
    }
  }

  @Test
  void aLookEndsByItselfIfNoFaultFollows() {
    try (Rig rig = rig(LeakTracking.SAMPLED)) {
      faultForASecond(rig, 1);
      for (int second = 0; second < 30; second++) {
        faultForASecond(rig, 0);
      }

      assertThat(tracedOf100(rig)).isZero();
    }
  }

  @Test
  void aFaultNeverRaisesTrackingFromOff() {
    try (Rig rig = rig(LeakTracking.OFF)) {
      for (int second = 0; second < 3; second++) {
        faultForASecond(rig, 10);
      }

      assertThat(tracedOf100(rig)).isZero();
      assertThat(log.lines()).isEmpty();
    }
  }

  private static int tracedOf100(Rig rig) {
    int traced = 0;
    for (int i = 0; i < 100; i++) {
      ByteBuf buffer = allocate(rig);
      releaseEarly(buffer);
      traced += releaseAgain(buffer).getSuppressed().length == 2 ? 1 : 0;
    }
    return traced;
  }
}
