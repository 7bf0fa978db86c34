package example;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;

/** The service behind the {@link Gateway}. It has no bug, but one report in ten stalls. */
@RestController
@RequestMapping(path = "/upstream", produces = "application/octet-stream")
@ConditionalOnProperty("example.bug")
class Upstream {
  private final AtomicLong reports = new AtomicLong();

  private static byte[] chunk(char letter, int size) {
    return String.valueOf(letter).repeat(size).getBytes(StandardCharsets.US_ASCII);
  }

  @GetMapping("/prices/{day}")
  Flux<byte[]> prices() {
    return Flux.just(chunk('a', 1000), chunk('x', 1000), chunk('b', 1000));
  }

  @GetMapping("/report")
  Flux<byte[]> report(ServerHttpRequest request) {
    Flux<byte[]> start = Flux.just(chunk('a', 8000), chunk('b', 8000));
    boolean stalls = request.getQueryParams().containsKey("stalls");
    return stalls && reports.incrementAndGet() % 10 == 0 ? start.concatWith(Flux.never()) : start;
  }

  @GetMapping("/feed")
  Flux<byte[]> feed() {
    return Flux.interval(Duration.ofMillis(20)).onBackpressureDrop().map(tick -> chunk('f', 8000));
  }

  @GetMapping("/status")
  byte[] status() {
    return chunk('s', 2000);
  }
}
