package io.ebb.it.frameworks;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.EbbAllocator;
import io.ebb.it.support.FreshAllocator;
import io.ebb.it.support.NoLeakLogged;
import io.ebb.it.support.Payloads;
import io.ebb.it.support.Transport;
import io.ebb.it.support.Witness;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.resolver.DefaultAddressResolverGroup;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.server.HttpServer;

@ExtendWith({FreshAllocator.class, NoLeakLogged.class})
class ReactorNettyTest {
  @Test
  void serverAndClientRunOnEbb(EbbAllocator allocator) {
    HttpServer server =
        HttpServer.create()
            .option(ChannelOption.ALLOCATOR, allocator)
            .childOption(ChannelOption.ALLOCATOR, allocator);
    HttpClient client = HttpClient.create().option(ChannelOption.ALLOCATOR, allocator);

    Witness witness = new Witness();
    // The transport that Reactor prefers, but on loops that are safe to shut down.
    List<Transport> available = Transport.availableSockets();
    Transport transport = available.get(available.size() - 1);
    EventLoopGroup loops = transport.newGroup(2);
    DisposableServer running =
        server
            .runOn(loops)
            .bindAddress(Transport.NIO::anyAddress)
            .handle(
                (request, response) ->
                    response.send(request.receive().retain().doOnNext(witness::see)))
            .bindNow();
    try {
      for (int size : Payloads.SIZES) {
        byte[] body = Payloads.random(size);
        byte[] echoed =
            client
                .runOn(loops)
                .resolver(DefaultAddressResolverGroup.INSTANCE)
                .remoteAddress(running::address)
                .post()
                .uri("/")
                .send(
                    (request, out) ->
                        out.send(Mono.fromSupplier(() -> out.alloc().buffer().writeBytes(body))))
                .responseSingle(
                    (response, content) ->
                        content.doOnNext(witness::see).map(ByteBufUtil::getBytes))
                .block(Duration.ofSeconds(30));
        assertThat(Arrays.mismatch(echoed, body)).isEqualTo(-1);
      }
    } finally {
      running.disposeNow();
      transport.stop(loops);
    }
    witness.assertEbbServedEveryRead();
  }
}
