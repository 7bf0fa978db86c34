package io.ebb.agent.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.EbbAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.util.Recycler;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jctools.queues.MessagePassingQueue;

/** The class paths that the tests put together. Paths are relative to the agent's module. */
public final class Jars {
  public static final String AGENT = "-javaagent:" + agent();

  private Jars() {}

  public static String agent() {
    return System.getProperty("agent.jar", "target/ebb-agent.jar");
  }

  public static String programs() {
    return of(Jars.class);
  }

  /** The buffers of the Netty that Ebb is built with. */
  public static String netty() {
    return join(of(ByteBuf.class), of(Recycler.class));
  }

  public static String netty(String version) {
    return version.equals("newest")
        ? netty()
        : join(
            copied("netty-buffer-" + version + ".Final.jar"),
            copied("netty-common-" + version + ".Final.jar"));
  }

  /** Ebb as an application would depend on it. */
  public static String library() {
    return join(
        of(EbbAllocator.class), of(MessagePassingQueue.class), of(com.sun.jna.Native.class));
  }

  /** On the module path, the library needs this beside the buffers. */
  public static String transport() {
    return join(of(io.netty.channel.Channel.class), of(io.netty.resolver.NameResolver.class));
  }

  /** lmdbjava, and what it calls native code with. */
  public static String lmdb() {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
        .filter(jar -> Path.of(jar).getFileName().toString().matches("(lmdbjava|jnr|jffi|asm)-.*"))
        .collect(Collectors.joining(File.pathSeparator));
  }

  public static String copied(String name) {
    return existing(Path.of("target", "test-jars", name)).toString();
  }

  /** A file that the build of an application has made. */
  public static Path built(String application, String file) {
    return existing(Path.of("applications", application, "target", file));
  }

  /** An application's jar, with its own dependencies. */
  public static String application(String name) {
    try {
      return join(built(name, "app.jar").toString(), Files.readString(built(name, "classpath")));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static String join(String... paths) {
    return String.join(File.pathSeparator, paths);
  }

  public static String of(Class<?> type) {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString();
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Path existing(Path path) {
    assertThat(path).as("made by mvn verify at the root, or by scripts/applications").exists();
    return path;
  }
}
