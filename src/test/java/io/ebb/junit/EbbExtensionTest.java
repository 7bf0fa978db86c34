package io.ebb.junit;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import io.ebb.BufferScope;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.time.Duration;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CyclicBarrier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.testkit.engine.EngineTestKit;
import org.junit.platform.testkit.engine.Event;
import org.junit.platform.testkit.engine.Events;

/** Runs the nested sample classes in an engine of their own and looks at what fails. */
class EbbExtensionTest {
  private static final String SAMPLES = "ebb.test.samples";
  private static final String IS_SAMPLE_RUN = "io.ebb.junit.EbbExtensionTest#isSampleRun";

  // Leaked buffers stay reachable, so no garbage collection can be what finds them.
  private static final Queue<ByteBuf> LEAKED = new ConcurrentLinkedQueue<>();

  @AfterEach
  void releaseLeaks() {
    LEAKED.forEach(ByteBuf::release);
    LEAKED.clear();
  }

  @Test
  void onlyTheLeakingTestFailsAndItsFailureNamesTheSite() {
    Map<String, Throwable> failures = run(OneLeak.class, 1);
    assertThat(failures).containsOnlyKeys("leaks(ByteBufAllocator)");
    assertThat(failures.get("leaks(ByteBufAllocator)"))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("OneLeak.leaks did not release")
        .hasMessageNotContaining("still open")
        .hasMessageContaining("EbbExtensionTest.forgetToRelease(");
  }

  @Test
  void aCompositeThatIsLeftBehindFailsItsTest() {
    assertThat(run(CompositeLeak.class, 0).get("leaks(ByteBufAllocator)"))
        .hasMessageContaining("1 composite buffer");
  }

  @Test
  void aTestSharesItsScopeWithItsConstructorAndItsLifecycleMethods() {
    assertThat(run(Lifecycle.class, 2)).isEmpty();
  }

  @Test
  void aLeakInBeforeAllFailsTheClassAndNoneOfItsTests() {
    assertThat(run(ClassLeak.class, 1)).containsOnlyKeys("EbbExtensionTest$ClassLeak");
  }

  @Test
  void aLeakDoesNotHideTheFailureThatCausedIt() {
    Throwable failure = run(Throwing.class, 0).get("throwsFirst(BufferScope)");
    assertThat(failure).hasMessage("the real problem");
    assertThat(failure.getSuppressed()[0]).hasMessageContaining("forgetToRelease");
  }

  @Test
  void parallelInvocationsAreJudgedApart() {
    assertThat(run(Parallel.class, 2)).containsOnlyKeys("[2] true", "[4] true");
  }

  @Test
  void aLeakInADynamicTestFailsItsFactory() {
    assertThat(run(Dynamic.class, 2)).containsOnlyKeys("leaking(ByteBufAllocator)");
  }

  @Test
  void anotherThreadMayReleaseAndAllocateJustAfterTheTest() {
    assertThat(run(Late.class, 1)).isEmpty();
  }

  /** Returns the failures by display name, after checking how many tests passed. */
  private static Map<String, Throwable> run(Class<?> sample, int passing) {
    String parallel = "junit.jupiter.execution.parallel.";
    Events events =
        EngineTestKit.engine("junit-jupiter")
            .selectors(selectClass(sample))
            .configurationParameter(SAMPLES, "true")
            .configurationParameter(parallel + "enabled", "true")
            .configurationParameter(parallel + "config.strategy", "fixed")
            .configurationParameter(parallel + "config.fixed.parallelism", "6")
            .execute()
            .allEvents();
    Map<String, Throwable> failures = new TreeMap<>();
    for (Event event : events.failed().list()) {
      failures.put(
          event.getTestDescriptor().getDisplayName(),
          event.getRequiredPayload(TestExecutionResult.class).getThrowable().orElseThrow());
    }
    assertThat(events.succeeded().filter(event -> event.getTestDescriptor().isTest()))
        .as("passing tests, beside %s", failures)
        .hasSize(passing);
    return failures;
  }

  static boolean isSampleRun(ExtensionContext context) {
    return context.getConfigurationParameter(SAMPLES).isPresent();
  }

  private static void forgetToRelease(ByteBufAllocator alloc) {
    LEAKED.add(alloc.buffer(100));
  }

  abstract static class WithoutGrace {
    @RegisterExtension static final EbbExtension EBB = new EbbExtension(Duration.ZERO);
  }

  @EnabledIf(IS_SAMPLE_RUN)
  static class OneLeak extends WithoutGrace {
    @Test
    void leaks(ByteBufAllocator alloc) {
      forgetToRelease(alloc);
    }

    @Test
    void releases(ByteBufAllocator alloc) {
      assertThat(alloc.buffer(100).release()).isTrue();
    }
  }

  @EnabledIf(IS_SAMPLE_RUN)
  static class CompositeLeak extends WithoutGrace {
    @Test
    void leaks(ByteBufAllocator alloc) {
      LEAKED.add(alloc.compositeBuffer());
    }
  }

  @EnabledIf(IS_SAMPLE_RUN)
  static class Lifecycle extends WithoutGrace {
    private final ByteBuf fromConstructor;
    private ByteBuf fromSetUp;

    Lifecycle(ByteBufAllocator alloc) {
      fromConstructor = alloc.directBuffer(8);
    }

    @BeforeEach
    void setUp(ByteBufAllocator alloc) {
      fromSetUp = alloc.heapBuffer(8);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void seesBothBuffers(int round, BufferScope scope) {
      assertThat(scope.liveBuffers()).as("round %d", round).isEqualTo(2);
    }

    @AfterEach
    void tearDown(BufferScope scope) {
      fromConstructor.release();
      assertThat(scope.liveBuffers()).isOne();
      fromSetUp.release();
    }
  }

  @EnabledIf(IS_SAMPLE_RUN)
  static class ClassLeak extends WithoutGrace {
    @BeforeAll
    static void setUp(ByteBufAllocator alloc) {
      forgetToRelease(alloc);
    }

    @Test
    void startsClean(BufferScope scope) {
      assertThat(scope.liveBuffers()).isZero();
    }
  }

  @EnabledIf(IS_SAMPLE_RUN)
  static class Throwing extends WithoutGrace {
    @Test
    void throwsFirst(BufferScope scope) {
      forgetToRelease(scope);
      throw new IllegalStateException("the real problem");
    }
  }

  @EnabledIf(IS_SAMPLE_RUN)
  static class Parallel extends WithoutGrace {
    private static final CyclicBarrier ALL_RUNNING = new CyclicBarrier(4);

    @ParameterizedTest
    @ValueSource(booleans = {false, true, false, true})
    @Execution(ExecutionMode.CONCURRENT)
    void overlaps(boolean leak, ByteBufAllocator alloc) throws Exception {
      if (leak) {
        forgetToRelease(alloc);
      }
      ALL_RUNNING.await(30, SECONDS);
    }
  }

  @EnabledIf(IS_SAMPLE_RUN)
  static class Dynamic extends WithoutGrace {
    @TestFactory
    Stream<DynamicTest> leaking(ByteBufAllocator alloc) {
      return Stream.of(dynamicTest("leaks", () -> forgetToRelease(alloc)));
    }

    @TestFactory
    Stream<DynamicTest> releasing(ByteBufAllocator alloc) {
      return Stream.of(dynamicTest("releases", () -> alloc.buffer().release()));
    }
  }

  @EnabledIf(IS_SAMPLE_RUN)
  @ExtendWith(EbbExtension.class)
  static class Late {
    private static BufferScope finished;

    @Test
    void leavesAReleaseToAnotherThread(BufferScope scope) {
      finished = scope;
      CompletableFuture.delayedExecutor(50, MILLISECONDS).execute(scope.buffer()::release);
    }

    @AfterAll
    static void allocatesAfterTheCheck() {
      assertThat(finished.buffer().release()).isTrue();
    }
  }
}
