package io.ebb.internal.diagnostics.leak;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestsTest {
  private final Requests requests = new Requests(true);

  private static Object[] note(String method, String target) {
    return new Object[] {method, target, false};
  }

  @ParameterizedTest
  @CsvSource({
    "/orders, /orders",
    "/api/v2/oauth2/token?code=secret#top, /api/v2/oauth2/token",
    "/users/42/orders/550e8400-e29b-41d4-a716-446655440000, /users/{id}/orders/{id}",
    "/mail/ann@example.org, /mail/{id}",
    "/<script>, /{id}",
    "http://ann:secret@host:80/orders, /orders",
    "/shop.v1.Prices/Watch, /shop.v1.Prices/Watch",
    "/a/b/c/d/e/f/g/h, /a/b/c/d/e/f/..."
  })
  void onlyThePathStaysAndIdsAreFolded(String target, String path) {
    assertThat(requests.read(note("GET", target)).name()).isEqualTo("GET " + path);
  }

  @Test
  void aRequestThatWasSentIsReadFromItsHeaders() {
    Object[] note = {
      Map.of(":method", "POST", ":path", "/orders", "cookie", "secret").entrySet(), null, true
    };

    assertThat(requests.read(note).name()).isEqualTo("outgoing POST /orders");
  }

  @Test
  void strangersCanNeitherFillTheTableNorStartALine() {
    List<String> names =
        IntStream.range(0, 26 * 26)
            .mapToObj(
                i ->
                    requests
                        .read(note("GET\n", "/" + (char) ('a' + i / 26) + (char) ('a' + i % 26)))
                        .name())
            .distinct()
            .toList();

    assertThat(names).hasSize(257).contains("? /aa", "other requests");
  }

  @Test
  void pathsCanBeTurnedOff() {
    assertThat(new Requests(false).read(note("GET", "/orders")).name()).isEqualTo("GET");
  }
}
