package io.ebb.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.EbbAllocator;
import io.ebb.EbbMetric;
import io.netty.buffer.ByteBufAllocator;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Hands each test an {@link EbbAllocator} set up by the {@code io.ebb.*} properties, and fails the
 * test unless it served buffers and got them all back.
 *
 * <p>It waits for the last releases, for the tests whose event loops outlive them.
 */
public final class FreshAllocator
    implements BeforeEachCallback, ParameterResolver, AfterEachCallback {
  private EbbAllocator allocator;

  @Override
  public void beforeEach(ExtensionContext context) {
    allocator = new EbbAllocator();
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    Class<?> type = parameter.getParameter().getType();
    return type == EbbAllocator.class || type == ByteBufAllocator.class;
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    return allocator;
  }

  @Override
  public void afterEach(ExtensionContext context) {
    try (EbbAllocator used = allocator) {
      if (context.getExecutionException().isEmpty()) {
        EbbMetric metric = used.metric();
        Await.until(() -> metric.liveBuffers() == 0);
        assertThat(metric.liveBuffers()).as(() -> used.leakReport().toString()).isZero();
        assertThat(metric.smallAllocations()).as("buffers that Ebb served").isPositive();
      }
    }
  }
}
