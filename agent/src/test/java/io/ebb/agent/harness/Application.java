package io.ebb.agent.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.testing.Child;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;

/** An unchanged application in a JVM of its own, with an {@link Observer} beside it. */
public final class Application implements AutoCloseable {
  public static final String OBSERVER = "-javaagent:" + observerJar();

  public final Child process;
  private int questions;

  /** The process must have been started with {@link #OBSERVER}. */
  public Application(Child process) {
    this.process = process;
  }

  public static Application start(List<String> options, List<String> program) {
    List<String> arguments = new ArrayList<>(options);
    arguments.add(OBSERVER);
    arguments.addAll(program);
    return new Application(Child.java(arguments));
  }

  public static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static boolean isListening(int port) {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.isConnected();
    } catch (IOException e) {
      return false;
    }
  }

  public void awaitListening(int port) {
    process.await("port " + port, () -> isListening(port));
  }

  public String ask(String question) {
    String line = "question-" + ++questions + " " + question;
    process.send(line);
    return process.awaitLine(line + " = ");
  }

  public long figure(String name) {
    return Long.parseLong(ask(name));
  }

  public List<String> linesWith(String text) {
    return process.lines().stream().filter(line -> line.contains(text)).toList();
  }

  /**
   * Checks that Ebb alone has served the Netty in a package, and that its buffers came back.
   *
   * @param keptByDesign how many buffers the framework may hold while it is idle
   */
  public void assertRanOnEbb(String netty, int keptByDesign) {
    process.await("JMX", () -> !ask("names").equals("[]"));
    assertThat(ask("names")).isEqualTo("[" + netty + "]");
    assertThat(linesWith("[ebb-agent]"))
        .singleElement()
        .asString()
        .startsWith("[ebb-agent] Ebb is on for " + netty)
        .doesNotContain("JDK");
    assertThat(figure("SmallAllocations")).isGreaterThan(200);
    assertThat(figure("chunks")).as("the chunks of Netty's own pools").isZero();
    for (int i = 0; i < 100 && figure("LiveBuffers") > keptByDesign; i++) {
      Child.pause(100);
    }
    assertThat(figure("LiveBuffers")).isLessThanOrEqualTo(keptByDesign);
    assertThat(process.lines()).noneMatch(line -> line.contains("LEAK") || line.contains("\tat "));
  }

  @Override
  public void close() {
    process.close();
  }

  private static Path observerJar() {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
    manifest.getMainAttributes().putValue("Premain-Class", Observer.class.getName());
    String entry = Observer.class.getName().replace('.', '/') + ".class";
    try {
      Path jar = Files.createTempFile("ebb-observer", ".jar");
      jar.toFile().deleteOnExit();
      try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest);
          InputStream in = Observer.class.getResourceAsStream("/" + entry)) {
        out.putNextEntry(new JarEntry(entry));
        in.transferTo(out);
      }
      return jar;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
