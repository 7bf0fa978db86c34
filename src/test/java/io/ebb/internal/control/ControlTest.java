package io.ebb.internal.control;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.EbbAllocator;
import io.ebb.LeakTracking;
import io.netty.buffer.ByteBuf;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ControlTest {
  private static EbbAllocator allocator() {
    return EbbAllocator.builder().releaseDelayOff().leakTracking(LeakTracking.OFF).build();
  }

  /** Other tests' allocators may be open too, and the newest is this test's. */
  private static Map<String, Object> ask(Map<String, String> request) {
    long number = Allocators.open().lastKey();
    return Control.answer(request, number, Allocators.open().get(number));
  }

  private static Map<String, Object> ask(String request) {
    return ask(Map.of("request", request));
  }

  private static List<Object> names() {
    return Control.answer(Map.of("request", "status")).stream()
        .map(answer -> answer.get("allocator"))
        .toList();
  }

  @Test
  void anAllocatorAnswersUntilItIsClosed() {
    Object name;
    try (EbbAllocator allocator = allocator()) {
      name = ask("status").get("allocator");
      assertThat(name).asString().matches("io\\.netty#[0-9]+");
      assertThat(names()).contains(name);
    }
    assertThat(names()).doesNotContain(name);
  }

  private static Reference<Object> partsOfADroppedAllocator() {
    EbbAllocator allocator = allocator();
    try {
      return new WeakReference<>(Allocators.open().get(Allocators.open().lastKey()));
    } finally {
      Reference.reachabilityFence(allocator);
    }
  }

  @Test
  @Timeout(120)
  void aDroppedAllocatorIsCollected() throws InterruptedException {
    Reference<Object> parts = partsOfADroppedAllocator();
    assertThat(parts.refersTo(null)).isFalse();

    while (!parts.refersTo(null)) {
      System.gc();
      Thread.sleep(200);
    }
  }

  @Test
  void statusAndTrimGiveTheAllocatorsOwnFigures() {
    try (EbbAllocator allocator = allocator()) {
      List<ByteBuf> live = new ArrayList<>();
      for (int i = 0; i < 10; i++) {
        live.add(allocator.directBuffer(1000));
      }
      allocator.directBuffer(2 << 20).release();

      Map<String, Object> status = ask("status");
      assertThat(status)
          .containsEntry("liveBuffers", 10L)
          .containsEntry("liveBytes", 10_000L)
          .containsEntry("heldBytes", allocator.metric().heldBytes())
          .containsEntry("maxDirectMemory", allocator.metric().maxDirectMemory())
          .containsEntry("givenBackBytes", 0L);
      assertThat((long) status.get("handedOutBytes") - (long) status.get("cachedBytes"))
          .isEqualTo(10 * 1024);
      assertThat((long) status.get("emptyBytes")).isGreaterThanOrEqualTo(2 << 20);

      assertThat((long) ask("trim").get("givenBackBytes"))
          .isGreaterThanOrEqualTo(2 << 20)
          .isEqualTo(allocator.metric().givenBackBytes());
      live.forEach(ByteBuf::release);
    }
  }

  @Test
  void trackingCanBeRaisedFromOff() {
    try (EbbAllocator allocator = allocator()) {
      ask(Map.of("request", "track", "level", "all", "millis", "600000"));
      allocator.directBuffer(1000).release();

      assertThat(ask("leaksJson").get("json")).asString().contains("\"tracking\":\"all\"");
      assertThat(ask("sizes").get("csv")).asString().contains("1000,1");
    }
  }

  @Test
  void aBadRequestGetsAnErrorAndChangesNothing() {
    try (EbbAllocator allocator = allocator()) {
      assertThat(ask("defragment"))
          .isEqualTo(Map.of("error", "This version has no request \"defragment\""));
      assertThat(ask(Map.of("request", "track", "level", "all")))
          .isEqualTo(Map.of("error", "The request lacks its millis"));
      assertThat(ask(Map.of("request", "track", "level", "all", "millis", "-1")))
          .containsOnlyKeys("error");
      assertThat(allocator.leakReport().toJson()).contains("\"tracking\":\"off\"");
    }
  }
}
