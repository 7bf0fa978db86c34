package io.ebb.bench.support.loopback;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;

/** A throwaway self-signed certificate in a file. The client trusts it and no other. */
public record Certificate(Path file) implements AutoCloseable {
  private static final String PASSWORD = "loopback";

  /** Asks the JDK's keytool: Netty's own generators need Bouncy Castle or opened JDK modules. */
  public static Certificate create() throws IOException, InterruptedException {
    Path file = Files.createTempDirectory("ebb-tls").resolve("localhost.p12");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(List.of("-genkeypair", "-keyalg", "EC", "-dname", "CN=localhost"));
    command.addAll(List.of("-validity", "2", "-storepass", PASSWORD, "-keystore", file.toString()));
    Process keytool = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(keytool.getInputStream().readAllBytes(), UTF_8);
    if (keytool.waitFor() != 0) {
      throw new IOException("keytool could not make a certificate for TLS: " + output);
    }
    return new Certificate(file);
  }

  /** Returns a builder with no provider chosen yet. */
  public SslContextBuilder forServer() throws IOException, GeneralSecurityException {
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(load(), PASSWORD.toCharArray());
    return SslContextBuilder.forServer(keys);
  }

  public SslContextBuilder forClient() throws IOException, GeneralSecurityException {
    TrustManagerFactory trust =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(load());
    return SslContextBuilder.forClient().trustManager(trust);
  }

  @Override
  public void close() throws IOException {
    Files.delete(file);
    Files.delete(file.getParent());
  }

  private KeyStore load() throws IOException, GeneralSecurityException {
    return KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
  }
}
