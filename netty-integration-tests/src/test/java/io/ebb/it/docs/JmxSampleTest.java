package io.ebb.it.docs;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.EbbAllocator;
import io.ebb.it.support.FreshAllocator;
import io.ebb.jmx.EbbJmx;
import io.netty.buffer.ByteBuf;
import java.lang.management.ManagementFactory;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(FreshAllocator.class)
class JmxSampleTest {
  @Test
  void theAllocatorShowsUnderTheNameThatTheManualGives(EbbAllocator allocator) throws Exception {
    ObjectName name = new ObjectName("io.ebb:type=EbbAllocator,name=proxy");
    ByteBuf buffer = allocator.buffer();

    EbbJmx registration = EbbJmx.register(allocator, "proxy");

    try (registration) {
      assertThat(ManagementFactory.getPlatformMBeanServer().getAttribute(name, "LiveBuffers"))
          .isEqualTo(1L);
    }
    buffer.release();
  }
}
