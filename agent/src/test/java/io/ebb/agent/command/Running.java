package io.ebb.agent.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ebb.agent.command.targets.Server;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A {@link Server} in a JVM of its own. */
final class Running implements AutoCloseable {
  static final Path JAVA = Path.of(System.getProperty("java.home"), "bin", "java");
  static final List<String> QUICK = List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  static final List<String> PROGRAM = entries("test-classes");
  static final List<String> NETTY = entries("netty-.*");
  static final List<String> EBB = entries("ebb-allocator.*|jctools.*|jna.*");

  private final Process process;
  private final BlockingQueue<String> replies = new LinkedBlockingQueue<>();
  private final List<String> log = new CopyOnWriteArrayList<>();

  /** Starts a server that has Ebb on its class path. */
  static Running server(String... options) throws IOException, InterruptedException {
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

  Running(List<String> command) throws IOException, InterruptedException {
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
    Thread reader = new Thread(this::read);
    reader.setDaemon(true);
    reader.start();
    order("nothing");
  }

  private void read() {
    try (BufferedReader lines = process.inputReader(UTF_8)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        (line.startsWith("ok ") ? replies : log).add(line);
      }
    } catch (IOException e) {
      log.add(e.toString());
    }
    replies.add("ended");
  }

  /** Gives each order, and returns the reply to the last. */
  String order(String... orders) throws IOException, InterruptedException {
    String reply = "";
    for (String order : orders) {
      process.getOutputStream().write((order + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
      reply = replies.poll(90, TimeUnit.SECONDS);
      if (reply == null || !reply.startsWith("ok ")) {
        close();
        throw new AssertionError("No reply to " + order + ":\n" + log());
      }
    }
    return reply.substring("ok ".length());
  }

  /** The JVM's id, which is the last descendant's if a launcher has forked. */
  String pid() {
    return "" + process.descendants().reduce(process.toHandle(), (parent, child) -> child).pid();
  }

  /** All that it has printed besides replies, where a stray SIGQUIT would show as a thread dump. */
  String log() {
    return String.join("\n", log);
  }

  @Override
  public void close() throws IOException, InterruptedException {
    // Gently first, so that it removes its files from /tmp.
    process.getOutputStream().close();
    if (!process.waitFor(10, TimeUnit.SECONDS)) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly().waitFor();
    }
  }
}
