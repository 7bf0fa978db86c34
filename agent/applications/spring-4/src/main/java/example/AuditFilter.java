package example;

import java.nio.charset.StandardCharsets;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/** A planted bug, on with {@code --example.leak=true}: one request in 500 leaks a buffer. */
@Component
@ConditionalOnProperty("example.leak")
class AuditFilter implements WebFilter {
  private final AtomicLong requests = new AtomicLong();

  @Override
  public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
    DataBuffer record = exchange.getResponse().bufferFactory().allocateBuffer(4096);
    record.write(exchange.getRequest().getPath().value(), StandardCharsets.UTF_8);
    if (requests.incrementAndGet() % 500 != 0) {
      DataBufferUtils.release(record);
    }
    return chain.filter(exchange);
  }
}
