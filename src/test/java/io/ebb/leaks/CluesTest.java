package io.ebb.leaks;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.LeakReport;
import io.ebb.LeakTracking;
import io.ebb.Rig;
import io.ebb.internal.names.SharedNames;
import io.netty.buffer.ByteBuf;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.FixedLengthFrameDecoder;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.ResourceLeakDetector.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a report can tell from the way that a buffer was used. */
class CluesTest {
  @AutoClose private final Rig rig = Rig.fake(Rig.settings().leakTracking(LeakTracking.ALL));
  private final Level nettysLevel = ResourceLeakDetector.getLevel();

  @AfterEach
  void restoreNetty() {
    ResourceLeakDetector.setLevel(nettysLevel);
  }

  private LeakReport reportOnceOld() {
    rig.os().advance(Duration.ofSeconds(5));
    return rig.allocator.leakReport();
  }

  private static boolean isWanted(ByteBuf slice) {
    return slice.getByte(0) != 0;
  }

  private static void consume(ByteBuf slice) {
    slice.readByte();
    slice.release();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void aDroppedSliceIsNamedByItsOwnLastLineAndNotByASiblings(int dropped) {
    ResourceLeakDetector.setLevel(Level.ADVANCED);
    ByteBuf input = rig.allocator.buffer(3).writeMedium(0x010101).setByte(dropped, 0);
    EmbeddedChannel channel = new EmbeddedChannel(new FixedLengthFrameDecoder(1));
    channel.writeInbound(input);
    ByteBuf kept = null;
    for (ByteBuf slice = channel.readInbound(); slice != null; slice = channel.readInbound()) {
      if (isWanted(slice)) {
        consume(slice);
      } else {
        kept = slice;
      }
    }

    assertThat(reportOnceOld().sites().get(0).line().orElseThrow().getMethodName())
        .isEqualTo("isWanted");
    assertThat(kept.release()).isTrue();
  }

  @Test
  void aBufferThatGrewOnceIsToldFromOneThatIsFull() {
    ByteBuf buffer = rig.allocator.directBuffer(64).writeZero(2 << 20);
    assertThat(reportOnceOld().toString()).doesNotContain("nearly empty");

    buffer.clear().writeInt(1);
    assertThat(reportOnceOld().toString())
        .contains("grew once and are now nearly empty", "capacity(int)");
    buffer.release();
  }

  @Test
  void liveStacksAreSharedOutAmongTheirRequests() {
    List<ByteBuf> buffers = new ArrayList<>();
    for (String path : List.of("/orders", "/orders", "/orders", "/stock")) {
      Object[] note = {"GET", path, false};
      buffers.add(
          rig.allocator.buffer(100).touch(new Object[] {SharedNames.REQUEST_NOTE, note, null}));
    }

    String json = rig.allocator.leakReport().toJson();
    assertThat(json.substring(json.indexOf("liveStacks")))
        .contains(
            "{\"request\":\"GET /orders\",\"share\":0.750}", "\"GET /stock\",\"share\":0.250");
    buffers.forEach(ByteBuf::release);
  }

  @Test
  void aYoungAllocatorIsNotClearedYet() {
    ByteBuf buffer = rig.allocator.buffer(8);
    assertThat(rig.allocator.leakReport().toString()).contains("too early to tell");
    buffer.release();

    rig.idle(Duration.ofMinutes(1));
    ByteBuf later = rig.allocator.buffer(8);
    assertThat(rig.allocator.leakReport().toString()).startsWith("No sign of a leak.\n");
    later.release();
  }
}
