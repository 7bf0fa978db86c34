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
import io.netty.resolver.DefaultAddressResolverGroup;
import java.time.Duration;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.server.HttpServer;
import reactor.netty.resources.LoopResources;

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
    LoopResources loops = LoopResources.create("reactor-test", 2, true);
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
      loops.disposeLater(Duration.ZERO, Duration.ofSeconds(10)).block();
    }
    witness.assertEbbServedEveryRead();
  }
}
