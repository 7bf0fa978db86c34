package io.ebb.agent.command;

import io.ebb.agent.command.targets.Server;
import io.ebb.testing.Child;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A {@link Server} in a {@link Child}, and the orders that it takes. */
final class Running implements AutoCloseable {
  static final Path JAVA = Path.of(System.getProperty("java.home"), "bin", "java");
  static final List<String> QUICK = List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  static final List<String> PROGRAM = entries("test-classes");
  static final List<String> NETTY = entries("netty-(?!pkitesting|.*quic).*");
  static final List<String> NETTY_WITH_QUIC = entries("netty-.*|bc.*-jdk.*");
  static final List<String> EBB = entries("ebb-allocator.*|jctools.*|jna.*");

  private static final String REPLY = "ok ";

  private final Child child;
  private int replies;

  /** Starts a server that has Ebb on its class path. */
  static Running server(String... options) {
    return new Running(command(JAVA, path(PROGRAM, NETTY, EBB), options));
  }

  static List<String> command(Path java, String classPath, String... options) {
    List<String> command = new ArrayList<>(List.of(java.toString(), "-Xmx128m"));
    command.addAll(QUICK);
    command.addAll(List.of(options));
    command.addAll(List.of("-cp", classPath, Server.class.getName()));
    return command;
  }

  @SafeVarargs
  static String path(List<String>... parts) {
    List<String> all = new ArrayList<>();
    for (List<String> part : parts) {
      all.addAll(part);
    }
    return String.join(File.pathSeparator, all);
  }

  private static List<String> entries(String name) {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .filter(entry -> new File(entry).getName().matches(name))
        .toList();
  }

  Running(List<String> command) {
    child = new Child(command);
    order("nothing");
  }

  /** Gives each order, and returns the reply to the last. */
  String order(String... orders) {
    String reply = "";
    try {
      for (String order : orders) {
        child.send(order);
        reply = child.awaitLine(REPLY, replies++);
      }
    } catch (AssertionError noReply) {
      child.close();
      throw noReply;
    }
    return reply;
  }

  /** The JVM's id, which is the last descendant's if a launcher has forked. */
  String pid() {
    return "" + child.handle().descendants().reduce(child.handle(), (parent, next) -> next).pid();
  }

  /** All that it has printed besides replies, where a stray SIGQUIT would show as a thread dump. */
  String log() {
    return String.join(
        "\n", child.lines().stream().filter(line -> !line.startsWith(REPLY)).toList());
  }

  @Override
  public void close() throws IOException, InterruptedException {
    try (child) {
      // Gently first, so that it removes its files from /tmp.
      child.endInput();
    }
  }
}
