package io.ebb.it.support;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.netty.channel.ChannelPipeline;
import io.netty.handler.ssl.OpenSsl;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import io.netty.handler.ssl.util.SelfSignedCertificate;
import java.security.cert.CertificateException;
import javax.net.ssl.SSLException;

/** TLS contexts around one self-signed certificate. */
@SuppressWarnings("deprecation") // The successor of SelfSignedCertificate is not in Netty 4.1.
public final class Tls {
  private static final SelfSignedCertificate CERTIFICATE = newCertificate();

  private final SslContext server;
  private final SslContext client;

  /** Skips the calling test where the provider can't be loaded. */
  public Tls(SslProvider provider, String protocol) throws SSLException {
    if (provider != SslProvider.JDK) {
      assumeTrue(OpenSsl.isAvailable(), () -> "No OpenSSL: " + OpenSsl.unavailabilityCause());
    }
    server =
        SslContextBuilder.forServer(CERTIFICATE.key(), CERTIFICATE.cert())
            .sslProvider(provider)
            .protocols(protocol)
            .build();
    client =
        SslContextBuilder.forClient()
            .trustManager(CERTIFICATE.cert())
            .sslProvider(provider)
            .protocols(protocol)
            .build();
  }

  public ChannelPipeline server(ChannelPipeline pipeline) {
    return pipeline.addLast(server.newHandler(pipeline.channel().alloc()));
  }

  public ChannelPipeline client(ChannelPipeline pipeline) {
    return pipeline.addLast(client.newHandler(pipeline.channel().alloc(), "localhost", 443));
  }

  private static SelfSignedCertificate newCertificate() {
    try {
      return new SelfSignedCertificate("localhost", "EC", 256);
    } catch (CertificateException e) {
      throw new IllegalStateException(e);
    }
  }
}
