package example;

import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.PfxOptions;

/** Answers each request with its body. Takes a port, and for TLS a key store and its password. */
public final class VertxEcho {
  private VertxEcho() {}

  public static void main(String[] args) {
    HttpServerOptions options = new HttpServerOptions();
    if (args.length > 1) {
      options.setSsl(true).setUseAlpn(true);
      options.setKeyCertOptions(new PfxOptions().setPath(args[1]).setPassword(args[2]));
    }
    Vertx.vertx()
        .createHttpServer(options)
        .requestHandler(request -> request.body().onSuccess(body -> request.response().end(body)))
        .listen(Integer.parseInt(args[0]), "127.0.0.1")
        .onFailure(Throwable::printStackTrace);
  }
}
