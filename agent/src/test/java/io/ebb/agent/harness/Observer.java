package io.ebb.agent.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.regex.Pattern;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/**
 * A second agent, by which a test looks into an unchanged application. It answers each question on
 * standard input with a line, keeps the JVM alive meanwhile, and ends it when the input ends.
 */
public final class Observer {
  /**
   * A line of the class histogram that counts chunks of the pooled or the adaptive allocator. The
   * latter's plain {@code Chunk} is a marker with no memory.
   */
  private static final Pattern CHUNKS =
      Pattern.compile(
          ".*\\s[\\w.]+\\.buffer\\.(PoolChunk|AdaptivePoolingAllocator\\$\\w+Chunk)(\\s.*)?");

  private Observer() {}

  public static void premain(String options) {
    new Thread(Observer::answerUntilTheInputEnds, "observer").start();
  }

  private static void answerUntilTheInputEnds() {
    try (BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        System.out.println(line + " = " + answer(line.substring(line.indexOf(' ') + 1)));
      }
    } catch (IOException | JMException | RuntimeException e) {
      System.out.println("The observer failed: " + e);
    }
    Runtime.getRuntime().halt(0);
  }

  /** Any other question is an attribute of Ebb's MXBean, which is summed over all allocators. */
  private static Object answer(String question) throws JMException {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    List<ObjectName> allocators =
        List.copyOf(server.queryNames(new ObjectName("io.ebb:type=EbbAllocator,*"), null));
    return switch (question) {
      case "names" ->
          allocators.stream().map(name -> name.getKeyProperty("name")).sorted().toList();
      case "chunks" -> nettysChunks(server);
      case "jdkDirectMemory" ->
          ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
              .filter(pool -> pool.getName().equals("direct"))
              .mapToLong(BufferPoolMXBean::getMemoryUsed)
              .sum();
      default -> {
        long sum = 0;
        for (ObjectName allocator : allocators) {
          sum += (Long) server.getAttribute(allocator, question);
        }
        yield sum;
      }
    };
  }

  private static long nettysChunks(MBeanServer server) throws JMException {
    String histogram =
        (String)
            server.invoke(
                new ObjectName("com.sun.management:type=DiagnosticCommand"),
                "gcClassHistogram",
                new Object[] {new String[] {"-all"}},
                new String[] {String[].class.getName()});
    return histogram
        .lines()
        .filter(CHUNKS.asMatchPredicate())
        .mapToLong(line -> Long.parseLong(line.strip().split("\\s+", -1)[1]))
        .sum();
  }
}
