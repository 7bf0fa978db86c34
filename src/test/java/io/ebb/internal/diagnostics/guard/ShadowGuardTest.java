package io.ebb.internal.diagnostics.guard;

import static io.ebb.testing.Faults.faults;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.ebb.internal.memory.space.Limit;
import io.ebb.internal.memory.space.SharedLimit;
import io.ebb.internal.os.OsDetector;
import io.ebb.testing.Kernel;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnJre;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShadowGuardTest {
  private final int page = OsDetector.direct().pageSize();
  private final AtomicLong heldByAll = new AtomicLong();
  private final Limit limit =
      new Limit(Long.MAX_VALUE, new SharedLimit(heldByAll, new AtomicLong(), List.of()));
  private ShadowGuard guard;

  @BeforeAll
  static void needsTheCLibrary() {
    assumeTrue(OsDetector.direct().givesPagesBack());
  }

  @BeforeEach
  void open(@TempDir Path folder) {
    guard = new ShadowGuard(limit, MappingAllowance.fromKernel(), folder.toString());
  }

  @AfterEach
  void everyChargeIsRefunded() {
    assertThat(limit.held()).isEqualTo(guard.heldBytes());
    guard.close();
    assertThat(limit.held()).isZero();
  }

  static ByteBuffer view(Shadow shadow, int size) {
    return shadow.bytes().slice(shadow.start, size);
  }

  @Test
  void neighboursShareAPhysicalPageThroughDifferentAddresses() {
    Shadow first = guard.allocate(64, null);
    Shadow second = guard.allocate(64, null);
    view(second, 64).putInt(0, 42);

    assertThat(second.address()).isNotEqualTo(first.address());
    assertThat(first.bytes().getInt(second.start)).isEqualTo(42);
    assertThat(guard.heldBytes()).isEqualTo(page);

    first.release();
    assertThat(view(second, 64).getInt(0)).isEqualTo(42);
    second.release();
  }

  @ParameterizedTest
  @ValueSource(
      ints = {0, 1, 4095, 4096, 4097, 4 << 20, (64 << 20) + 1, Integer.MAX_VALUE - 140_000})
  void anySizeIsServedToItsLastByte(int size) {
    Shadow skew = guard.allocate(100, null);
    Shadow shadow = guard.allocate(size, null);
    ByteBuffer view = view(shadow, size);
    Runnable touchTheEnd = () -> shadow.bytes().put(shadow.start + Math.max(0, size - 1), (byte) 1);

    assertThat(view.capacity()).isEqualTo(size);
    assertThat(faults(touchTheEnd)).isFalse();
    shadow.release();
    assertThat(faults(touchTheEnd)).isTrue();
    skew.release();
  }

  @Test
  void impossibleSizesAreRejectedOrLeftUnguarded() {
    assertThatIllegalArgumentException().isThrownBy(() -> guard.allocate(-1, null));
    assertThat(guard.allocate(Integer.MAX_VALUE, null)).isNull();
  }

  @Test
  void aSecondReleaseLeavesTheNextOwnerAlone() {
    Shadow old = guard.allocate(64, null);
    old.release();
    Shadow next = guard.allocate(64, null);

    old.release();

    Shadow third = guard.allocate(64, null);
    assertThat(next.start).isEqualTo(old.start).isNotEqualTo(third.start);
    next.release();
    third.release();
  }

  @Test
  void addressesComeBackOldestFirstAfterTheWholeQuarantine() {
    Shadow oldest = guard.allocate(64, "oldest");
    ByteBuffer stale = view(oldest, 64);
    oldest.release();
    for (int i = 0; i < Quarantine.MAX_SHADOWS; i++) {
      Shadow other = guard.allocate(64, null);
      assertThat(other.address()).isNotEqualTo(oldest.address());
      if (i == Quarantine.MAX_SHADOWS - 1) {
        assertThat(guard.describe(stale).orElseThrow()).contains("in scope \"oldest\"");
      }
      other.release();
    }
    assertThat(guard.describe(stale)).isEmpty();
    assertThat(faults(() -> stale.put(0, (byte) 1))).isTrue();

    Shadow heir = guard.allocate(64, null);

    assertThat(heir.address()).isEqualTo(oldest.address());
    assertThat(faults(() -> stale.put(0, (byte) 1))).isFalse();
    heir.release();
  }

  @Test
  void largeBuffersEndTheQuarantineByTheirBytes() {
    for (int i = 0; i < 100; i++) {
      guard.allocate(64 << 20, null).release();
    }

    assertThat(guard.mappedBytes()).isEqualTo(Quarantine.MAX_BYTES + (64 << 20));
  }

  @Test
  void onlyEmptyCanonicalPagesGoBackAndOnlyOnce() {
    int size = 3 * page - 64; // Whole pages would start on one.
    Shadow left = guard.allocate(64, null);
    Shadow middle = guard.allocate(size, null);
    Shadow right = guard.allocate(64, null);
    fill(left, 64, 1);
    fill(middle, size, 2);
    fill(right, 64, 3);
    middle.release();

    assertThat(guard.giveBackFreePages()).isEqualTo(2L * page);
    assertThat(guard.giveBackFreePages()).isZero();

    assertThat(guard.heldBytes()).isEqualTo(2L * page);
    assertThat(holds(left, 64, 1) && holds(right, 64, 3)).isTrue();
    Shadow again = guard.allocate(size, null);
    assertThat(view(again, size).get(0)).isEqualTo((byte) 2);
    assertThat(view(again, size).get(page)).as("dropped by the kernel").isZero();
    List.of(left, right, again).forEach(Shadow::release);
  }

  @Test
  void aRefusingLimitLeavesTheBufferUnguarded() {
    heldByAll.set(Long.MAX_VALUE - 4L * page);

    assertThat(guard.allocate(8 * page, null)).isNull();
    assertThat(guard.heldBytes()).isZero();
    guard.allocate(page, null).release();
  }

  @Test
  void liveShadowsOutlastTheClose() {
    Shadow shadow = guard.allocate(100, null);
    fill(shadow, 100, 5);

    guard.close();

    assertThat(guard.allocate(100, null)).isNull();
    assertThat(holds(shadow, 100, 5)).isTrue();
    shadow.release();
    assertThat(faults(() -> fill(shadow, 100, 6))).isTrue();
    assertThat(guard.heldBytes() + guard.mappedBytes()).isZero();
  }

  @Test
  void deadShadowsMergeInTheKernel() {
    int before = Kernel.mappings("memfd:ebb-guard").size();
    List<Shadow> shadows = IntStream.range(0, 500).mapToObj(i -> guard.allocate(64, null)).toList();
    assertThat(Kernel.mappings("memfd:ebb-guard")).hasSizeGreaterThan(400);

    shadows.forEach(Shadow::release);

    assertThat(Kernel.mappings("memfd:ebb-guard")).hasSizeLessThanOrEqualTo(before + 1);
  }

  @Test
  void namesStayTextAndCannotCrowdOutTheRelease() {
    Shadow shadow = guard.allocate(64, "a\nreleased by \"x\"\u001b" + "€".repeat(5000));
    shadow.release();

    String record = guard.describe(view(shadow, 64)).orElseThrow();

    assertThat(record).startsWith("A buffer of 64 bytes in scope \"a?released by ?x??€");
    assertThat(record.lines().filter(line -> line.startsWith("released by"))).hasSize(1);
    assertThat(record).endsWith(")");
  }

  @Test
  void aLateErrorNeverLandsInsideTheGuard() {
    Shadow dead = guard.allocate(64, null);
    ByteBuffer stale = view(dead, 64);
    dead.release();
    int caught = 0;

    for (int i = 0; i < 3000; i++) {
      try {
        stale.put(0, (byte) 1);
        guard.allocate(64, null);
      } catch (InternalError expected) {
        caught++;
      }
    }

    assertThat(caught).isEqualTo(3000);
    guard.giveBackFreePages();
    assertThat(guard.heldBytes()).isZero();
  }

  @Test
  @EnabledOnJre(JRE.JAVA_17)
  void aLateErrorNeverCutsAReleaseShort() {
    Shadow first = guard.allocate(64, null);
    Shadow second = guard.allocate(64, null);
    ByteBuffer view = view(first, 64);
    // While the view is live, this links the code. Linking would deliver the error early.
    writeThenRelease(view, first);

    // So does a call for the compiler, now and then. The release must not have begun in that case.
    for (int early = 0; faults(() -> writeThenRelease(view, second)); early++) {
      assertThat(second.released).isFalse();
      assertThat(early).isLessThan(20);
    }

    assertThat(guard.giveBackFreePages()).isEqualTo(page);
  }

  private static void writeThenRelease(ByteBuffer view, Shadow shadow) {
    view.put(0, (byte) 1);
    shadow.release();
  }

  @Test
  void onlyStaleViewsHaveARecord() {
    Shadow live = guard.allocate(page, null);
    guard.allocate(64, null).release();

    assertThat(guard.describe(view(live, page))).isEmpty();
    assertThat(guard.describe(view(live, page).slice(page, 0))).isEmpty();
    assertThat(guard.describe(ByteBuffer.allocate(8))).isEmpty();
    assertThat(guard.describe(ByteBuffer.allocateDirect(8))).isEmpty();
    live.release();
  }

  @Test
  void noBufferLosesBytesWhilePagesGoBackWithoutAPause() {
    CompletableFuture<?> workers =
        CompletableFuture.allOf(
            IntStream.range(0, 3)
                .mapToObj(
                    seed ->
                        CompletableFuture.runAsync(
                            () -> churn(seed), work -> new Thread(work).start()))
                .toArray(CompletableFuture<?>[]::new));
    long givenBack = 0;
    while (!workers.isDone()) {
      givenBack += guard.giveBackFreePages();
    }
    workers.join();

    assertThat(givenBack).isPositive();
    guard.giveBackFreePages();
    assertThat(guard.heldBytes()).isZero();
  }

  private record Filled(Shadow shadow, int size, int value) {}

  private void churn(int seed) {
    Random random = new Random(seed);
    List<Filled> live = new ArrayList<>();
    for (int step = 0; step < 2000 || !live.isEmpty(); step++) {
      if (step < 2000) {
        int size = random.nextInt(1 << random.nextInt(17));
        Filled filled = new Filled(guard.allocate(size, null), size, 1 + random.nextInt(255));
        fill(filled.shadow, size, filled.value);
        live.add(filled);
      }
      if (step >= 16) {
        Filled filled = live.remove(random.nextInt(live.size()));
        assertThat(holds(filled.shadow, filled.size, filled.value)).isTrue();
        filled.shadow.release();
      }
    }
  }

  private static void fill(Shadow shadow, int size, int value) {
    view(shadow, size).put(pattern(size, value));
  }

  private static boolean holds(Shadow shadow, int size, int value) {
    return view(shadow, size).equals(pattern(size, value));
  }

  private static ByteBuffer pattern(int size, int value) {
    byte[] bytes = new byte[size];
    Arrays.fill(bytes, (byte) value);
    return ByteBuffer.wrap(bytes);
  }
}
