package example;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.reactive.function.client.WebClient;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * A gateway in front of {@link Upstream}. {@code --example.bug=NAME} plants one mistake, of the
 * kind that people make who never see a Netty handler. {@code NONE} plants none.
 */
@RestController
@ConditionalOnProperty("example.bug")
class Gateway implements WebFilter {
  private final String bug;
  private final WebClient upstream;
  private final AtomicLong orders = new AtomicLong();

  Gateway(@Value("${example.bug}") String bug, @Value("${server.port}") int port) {
    this.bug = bug;
    upstream = WebClient.create("http://127.0.0.1:" + port + "/upstream");
  }

  @Override
  public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
    if (!exchange.getRequest().getPath().value().equals("/orders")) {
      return chain.filter(exchange);
    }
    return DataBufferUtils.join(exchange.getRequest().getBody())
        .flatMap(body -> authorize(body, exchange, chain));
  }

  private Mono<Void> authorize(DataBuffer body, ServerWebExchange exchange, WebFilterChain chain) {
    if (body.getByte(0) != 0 || orders.incrementAndGet() % 10 == 0) {
      if (!bug.equals("REJECTED_BODY")) {
        DataBufferUtils.release(body);
      }
      exchange.getResponse().setStatusCode(HttpStatus.UNAUTHORIZED);
      return exchange.getResponse().setComplete();
    }
    ServerHttpRequest replay =
        new ServerHttpRequestDecorator(exchange.getRequest()) {
          @Override
          public Flux<DataBuffer> getBody() {
            return Flux.just(body);
          }
        };
    return chain.filter(exchange.mutate().request(replay).build());
  }

  @PostMapping("/orders")
  Flux<DataBuffer> order(ServerHttpRequest request) {
    return request.getBody();
  }

  @GetMapping("/prices")
  Flux<DataBuffer> prices() {
    Flux<DataBuffer> kept =
        fetch("/prices/" + System.nanoTime() + "?token=secret").filter(Gateway::isWanted);
    return bug.equals("FILTERED")
        ? kept
        : kept.doOnDiscard(DataBuffer.class, DataBufferUtils::release);
  }

  private static boolean isWanted(DataBuffer chunk) {
    return chunk.getByte(chunk.readPosition()) != 'x';
  }

  @GetMapping("/report")
  Flux<DataBuffer> report() {
    // Even with doOnDiscard, a timeout now and then loses a buffer. So only the bug has one.
    Mono<List<DataBuffer>> all =
        bug.equals("TIMEOUT")
            ? fetch("/report?stalls").collectList().timeout(Duration.ofSeconds(1), Mono.empty())
            : fetch("/report").collectList();
    return all.flatMapIterable(list -> list);
  }

  @GetMapping("/feed")
  Flux<DataBuffer> feed() {
    return bug.equals("UNBOUNDED") ? fetch("/feed").onBackpressureBuffer() : fetch("/feed");
  }

  @GetMapping("/status")
  Mono<String> status() {
    Mono<ResponseEntity<Flux<DataBuffer>>> entity =
        upstream.get().uri("/status").retrieve().toEntityFlux(DataBuffer.class);
    return entity.flatMap(
        it ->
            (bug.equals("UNREAD") ? Flux.<DataBuffer>empty() : it.getBody())
                .map(DataBufferUtils::release)
                .then(Mono.just("up")));
  }

  private Flux<DataBuffer> fetch(String path) {
    return upstream.get().uri(path).retrieve().bodyToFlux(DataBuffer.class);
  }
}
