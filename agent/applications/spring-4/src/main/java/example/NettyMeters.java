package example;

import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.binder.netty4.NettyAllocatorMetrics;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import reactor.netty.http.client.HttpClient;

/** Publishes the usual meters of Netty's allocator, with {@code --example.meters=true}. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnProperty("example.meters")
class NettyMeters {
  @Bean
  MeterBinder allocatorMeters() {
    return new NettyAllocatorMetrics((ByteBufAllocatorMetricProvider) ByteBufAllocator.DEFAULT);
  }

  /** Reactor Netty publishes an allocator's meters once a channel with metrics has used it. */
  @Bean
  ApplicationRunner reactorMeters(@Value("${server.port}") int port) {
    return arguments ->
        HttpClient.newConnection()
            .metrics(true, uri -> "/")
            .get()
            .uri("http://127.0.0.1:" + port + "/actuator")
            .responseContent()
            .blockLast();
  }
}
