package io.ebb.memory;

import static io.ebb.memory.Burst.KIB;
import static io.ebb.memory.Burst.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.BufferScope;
import io.ebb.Rig;
import io.ebb.testing.CapturedLog;
import io.ebb.testing.Loop;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MetricTest {
  @Test
  void allocationsAreCountedByTierAndLiveBytesSumCapacities() {
    try (Rig rig = Rig.fake()) {
      int[] sizes = {0, 100, 64 * KIB, 256 * KIB, 256 * KIB + 1, 4 * MIB, 4 * MIB + 1};
      List<ByteBuf> buffers = IntStream.of(sizes).mapToObj(rig.allocator::directBuffer).toList();
      ByteBuf heap = rig.allocator.heapBuffer(10);

      assertThat(rig.metric.smallAllocations()).isEqualTo(5);
      assertThat(rig.metric.largeAllocations()).isEqualTo(2);
      assertThat(rig.metric.hugeAllocations()).isEqualTo(1);
      assertThat(rig.metric.liveBuffers()).isEqualTo(8);
      assertThat(rig.metric.liveBytes()).isEqualTo(IntStream.of(sizes).sum() + 10);
      assertThat(rig.metric.usedHeapMemory()).isEqualTo(16);
      assertThat(rig.metric.mappedBytes()).isEqualTo(rig.os().mappedBytes() + 16);

      buffers.forEach(ByteBuf::release);
      heap.release();
      assertThat(rig.metric.liveBytes()).isZero();
    }
  }

  @Test
  void countsAreExactStraightAfterAReleaseOnAnotherThread() {
    try (Rig rig = Rig.fake();
        Loop owner = new Loop();
        Loop other = new Loop()) {
      List<ByteBuf> buffers = owner.call(() -> Burst.of(rig.allocator, 1000 * 60, () -> 60));
      other.run(() -> buffers.get(0).capacity(64));
      assertThat(rig.metric.liveBytes()).isEqualTo(1000 * 60 + 4);

      other.run(() -> buffers.subList(0, 500).forEach(ByteBuf::release));
      buffers.subList(500, 1000).forEach(ByteBuf::release);

      assertThat(rig.metric.liveBuffers()).isZero();
      assertThat(rig.metric.liveBytes()).isZero();
      assertThat(rig.metric.cachedBytes()).isPositive();
      rig.allocator.trim();
      assertThat(rig.metric.remoteFrees()).isEqualTo(1000);
      assertThat(rig.metric.cachedBytes()).isZero();
    }
  }

  @Test
  void theDumpShowsMemoryByArenaAndSizeClass() {
    try (Rig rig = Rig.fake();
        Loop loop = new Loop()) {
      String thread = loop.call(() -> Thread.currentThread().getName());
      loop.run(
          () -> {
            IntStream.of(1000, 1000, 1000, 100 * KIB, MIB).forEach(rig.allocator::directBuffer);
          });

      assertThat(rig.allocator.dumpStats())
          .contains("Direct memory: 5 buffers", "arena (" + thread + ")", "blocks: 1,150,976 B")
          .containsPattern("1,024 +1 +3 +3,072");
    }
  }

  @Test
  void aRecordingShowsPassesRefusalsAndLeaks(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("ebb.jfr");
    try (Rig rig = Rig.fake(Rig.settings().maxDirectMemory(MIB));
        CapturedLog log = new CapturedLog("io.ebb");
        Recording recording = new Recording()) {
      recording.start();
      rig.allocator.directBuffer(MIB).release();
      rig.idle(Duration.ofSeconds(3));
      assertThatThrownBy(() -> rig.allocator.directBuffer(MIB + 1))
          .isInstanceOf(OutOfMemoryError.class);
      BufferScope scope = rig.allocator.openScope("leaky");
      ByteBuf late = scope.directBuffer(10);
      scope.close();
      late.release();
      recording.dump(file);
      assertThat(rig.metric.releaserPasses()).isEqualTo(6);
    }
    List<RecordedEvent> events = RecordingFile.readAllEvents(file);

    assertThat(values(events, "io.ebb.ReleaserPass", "givenBackBytes")).contains(0L, (long) MIB);
    assertThat(values(events, "io.ebb.Refusal", "requestedBytes")).containsExactly(MIB + 1L);
    assertThat(values(events, "io.ebb.Leak", "bytes")).contains(10L);
  }

  private static List<Long> values(List<RecordedEvent> events, String type, String field) {
    return events.stream()
        .filter(event -> event.getEventType().getName().equals(type))
        .map(event -> event.getLong(field))
        .toList();
  }
}
