package io.ebb.it.codec;

import io.ebb.it.support.Echo;
import io.ebb.it.support.Inbox;
import io.ebb.it.support.Loopback;
import io.ebb.it.support.NoLeakLogged;
import io.ebb.it.support.Payloads;
import io.ebb.it.support.Tls;
import io.ebb.it.support.Transport;
import io.ebb.it.support.Witness;
import io.ebb.junit.EbbExtension;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.handler.ssl.SslProvider;
import java.net.SocketAddress;
import java.util.List;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@ExtendWith({EbbExtension.class, NoLeakLogged.class})
class TlsTest {
  @ParameterizedTest
  @CsvSource({
    "JDK, TLSv1.2, NIO",
    "JDK, TLSv1.3, EPOLL",
    "JDK, TLSv1.3, LOCAL",
    "OPENSSL, TLSv1.2, EPOLL",
    "OPENSSL, TLSv1.3, NIO",
    "OPENSSL, TLSv1.3, IO_URING"
  })
  void recordsOfEverySizeAreEchoed(
      SslProvider provider, String protocol, Transport transport, ByteBufAllocator allocator)
      throws Exception {
    Tls tls = new Tls(provider, protocol);
    Witness plaintext = new Witness();
    try (Loopback loopback = new Loopback(transport, allocator)) {
      Inbox inbox = new Inbox();
      SocketAddress server =
          loopback.serve(pipeline -> tls.server(pipeline).addLast(plaintext, new Echo()));
      Channel client =
          loopback.connect(server, pipeline -> tls.client(pipeline).addLast(plaintext, inbox));

      Payloads.assertEchoed(client, inbox, List.of(1, 1500, 16_384, 16_385, 300_000));
    }
    plaintext.assertEbbServedEveryRead();
  }
}
