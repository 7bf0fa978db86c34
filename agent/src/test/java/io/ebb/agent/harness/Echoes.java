package io.ebb.agent.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;

/** The client of the applications that echo over HTTP. */
public final class Echoes {
  private Echoes() {}

  public static HttpClient.Builder client() {
    return HttpClient.newBuilder()
        .proxy(HttpClient.Builder.NO_PROXY)
        .version(HttpClient.Version.HTTP_1_1);
  }

  public static HttpRequest post(String url, byte[] body) {
    return HttpRequest.newBuilder(URI.create(url))
        .timeout(Duration.ofMinutes(1))
        .header("Content-Type", "application/octet-stream")
        .POST(HttpRequest.BodyPublishers.ofByteArray(body))
        .build();
  }

  /** Posts 200 random bodies of up to 1 MiB, and checks every byte of the answers. */
  public static void assertAllRight(HttpClient client, String url)
      throws IOException, InterruptedException {
    Random random = new Random(1);
    for (int i = 0; i < 200; i++) {
      // Mostly small, since a slow machine takes its time over large ones.
      byte[] sent = new byte[1 + random.nextInt(1 << (i < 42 ? i % 21 : i % 15))];
      random.nextBytes(sent);
      HttpResponse<byte[]> answer =
          client.send(post(url, sent), HttpResponse.BodyHandlers.ofByteArray());
      assertThat(answer.statusCode()).isEqualTo(200);
      assertThat(Arrays.mismatch(sent, answer.body())).as("the first wrong byte").isEqualTo(-1);
    }
  }
}
