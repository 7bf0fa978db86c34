package io.ebb.junit;

import io.ebb.BufferScope;
import io.ebb.EbbAllocator;
import io.ebb.LeakReport;
import io.ebb.LeakTracking;
import io.netty.buffer.ByteBufAllocator;
import java.time.Duration;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ExtensionContext.Namespace;
import org.junit.jupiter.api.extension.ExtensionContext.Store;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Hands each test an allocator of its own, and fails the test if it leaves a buffer unreleased.
 *
 * <pre>
 * &#64;ExtendWith(EbbExtension.class)
 * class EncoderTest {
 *   &#64;Test
 *   void encodes(ByteBufAllocator alloc) { ... }
 * }
 * </pre>
 *
 * <p>A parameter may be a {@link ByteBufAllocator} or a {@link BufferScope}. A test shares its
 * scope with its constructor and its {@code BeforeEach} and {@code AfterEach} methods, and is
 * checked right after those. Each invocation of a parameterized test has its own scope; the dynamic
 * tests of a factory share the factory's. {@code BeforeAll} and {@code AfterAll} methods share a
 * scope that is checked after the class. Tests may run in parallel.
 *
 * <p>The failure names each allocation site and needs no garbage collection. Event loops may finish
 * a little after the test: the check waits up to two seconds for their releases, and the scope
 * stays open for their allocations. It closes only if the test leaked, and even then a {@code
 * ByteBufAllocator} parameter keeps serving.
 */
@SuppressWarnings("exports") // JUnit is optional, so only its users should have to read it.
public final class EbbExtension implements ParameterResolver, AfterEachCallback, AfterAllCallback {
  private static final Namespace NAMESPACE = Namespace.create(EbbExtension.class);

  private final Duration grace;

  /** Creates the extension. {@code ExtendWith} calls this. */
  public EbbExtension() {
    this(Duration.ofSeconds(2));
  }

  EbbExtension(Duration grace) {
    this.grace = grace;
  }

  @Override
  public ExtensionContextScope getTestInstantiationExtensionContextScope(ExtensionContext root) {
    return ExtensionContextScope.TEST_METHOD;
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    Class<?> type = parameter.getParameter().getType();
    return type == ByteBufAllocator.class || type == BufferScope.class;
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    // On the module path, JUnit may not call the constructor itself.
    EbbAllocator allocator =
        context
            .getRoot()
            .getStore(NAMESPACE)
            .getOrComputeIfAbsent(
                TrackingAllocator.class, key -> new TrackingAllocator(), TrackingAllocator.class)
            .value;
    // A store also shows its parents' values, so a fixed key would find the scope of the class.
    BufferScope scope =
        context
            .getStore(NAMESPACE)
            .getOrComputeIfAbsent(
                context.getUniqueId(), id -> TestScope.open(allocator, context), TestScope.class)
            .scope();
    return parameter.getParameter().getType() == BufferScope.class ? scope : scope.lenient();
  }

  @Override
  public void afterEach(ExtensionContext context) {
    check(context);
  }

  @Override
  public void afterAll(ExtensionContext context) {
    check(context);
  }

  private void check(ExtensionContext context) {
    TestScope test = context.getStore(NAMESPACE).remove(context.getUniqueId(), TestScope.class);
    if (test == null || drains(test.scope())) {
      return;
    }
    // Only for a closed scope does the report call live buffers a leak.
    test.scope().close();
    LeakReport report = test.scope().leakReport();
    if (!report.sites().isEmpty()) {
      throw new AssertionError(test.scope().name() + " did not release every buffer.\n" + report);
    }
  }

  private boolean drains(BufferScope scope) {
    long start = System.nanoTime();
    // Only the report knows of composites.
    while (scope.liveBuffers() > 0 || !scope.leakReport().sites().isEmpty()) {
      if (System.nanoTime() - start >= grace.toNanos()) {
        return false;
      }
      try {
        Thread.sleep(5);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        return false;
      }
    }
    return true;
  }

  /** Hides the scope from JUnit, which would close it and so refuse a late event loop. */
  private record TestScope(BufferScope scope) {
    static TestScope open(EbbAllocator allocator, ExtensionContext context) {
      String name = context.getRequiredTestClass().getSimpleName();
      name += context.getTestMethod().map(method -> "." + method.getName()).orElse("");
      return new TestScope(allocator.openScope(name));
    }
  }

  /** The one allocator of a test run. JUnit closes it at the end. */
  @SuppressWarnings("deprecation") // Before 5.13, JUnit closes only a CloseableResource.
  private static final class TrackingAllocator implements AutoCloseable, Store.CloseableResource {
    final EbbAllocator value = EbbAllocator.builder().leakTracking(LeakTracking.ALL).build();

    @Override
    public void close() {
      value.close();
    }
  }
}
