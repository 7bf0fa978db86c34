package example;

import java.time.Duration;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** A gateway in small: it gathers each request's body, may wait, and answers with that body. */
@SpringBootApplication
@RestController
public class SpringEcho {
  public static void main(String[] args) {
    SpringApplication.run(SpringEcho.class, args);
  }

  /** {@code waitMillis} stands for a slow service behind this one. */
  @PostMapping("/echo")
  Mono<DataBuffer> echo(
      ServerHttpRequest request, @RequestParam(defaultValue = "0") long waitMillis) {
    Mono<DataBuffer> body = DataBufferUtils.join(request.getBody());
    return (waitMillis == 0 ? body : body.delayElement(Duration.ofMillis(waitMillis)))
        .doOnDiscard(DataBuffer.class, DataBufferUtils::release);
  }
}
