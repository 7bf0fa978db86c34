package io.ebb.it.testsuite;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.it.support.Transport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Netty's socket suite runs on the transports that are there. This shows the others as skipped. */
@Tag("slow")
class SuiteTransportsTest {
  @ParameterizedTest
  @EnumSource(names = {"NIO", "EPOLL", "IO_URING"})
  void theSuiteRunsOn(Transport transport) {
    transport.assumeAvailable();

    assertThat(Transport.availableSockets()).contains(transport);
  }
}
