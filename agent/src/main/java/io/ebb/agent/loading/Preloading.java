package io.ebb.agent.loading;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Loads what a copy of Ebb will need from an application's loader, while that is open. A job runner
 * closes its loader before the last buffers are released, and their memory must still go back.
 */
public final class Preloading {
  private static final String NETTY = "io/netty";

  /** The flag's extension is no part of a running allocator, and names much of the transport. */
  private static final List<String> LIBRARY =
      HiddenLoader.namesBelow("io.ebb.").stream()
          .filter(name -> !name.startsWith("io.ebb.channel."))
          .toList();

  /** What follows Netty's package in each name that the library mentions. */
  private static final Set<String> NETTY_SUFFIXES = new HashSet<>();

  private Preloading() {}

  /** Only the warm-up calls this, and every takeover waits for that. */
  static void readNames() {
    LIBRARY.forEach(Preloading::collectNettysNames);
  }

  /** Initializes no class, and passes over those that the loader lacks. */
  public static void loadFrom(@Nullable ClassLoader loader, String nettyRoot) {
    for (String suffix : NETTY_SUFFIXES) {
      load(nettyRoot + suffix, loader);
    }
  }

  /** Loads all of a copy, since an event loop that needed one of its classes would read the jar. */
  public static void loadCopy(@Nullable ClassLoader loader) {
    for (String name : LIBRARY) {
      load(name, loader);
    }
  }

  /** The same for the agent's own classes that an event loop can reach. */
  public static void loadAgent() {
    for (String name : List.of("Watchers", "QueueClass", "QueueClass$Lag", "Pools", "Pools$Pool")) {
      load("io.ebb.agent.takeover." + name, Preloading.class.getClassLoader());
    }
  }

  private static boolean load(String name, @Nullable ClassLoader loader) {
    try {
      Class.forName(name, false, loader);
      return true;
    } catch (ClassNotFoundException | LinkageError absent) {
      return false;
    }
  }

  private static void collectNettysNames(String libraryClass) {
    String text;
    try {
      text = new String(HiddenLoader.read(libraryClass), ISO_8859_1);
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
    int end = 0;
    for (int start = text.indexOf(NETTY); start >= 0; start = text.indexOf(NETTY, end)) {
      end = start;
      while (isPartOfName(text.charAt(end))) {
        end++;
      }
      NETTY_SUFFIXES.add(text.substring(start + NETTY.length(), end).replace('/', '.'));
    }
  }

  private static boolean isPartOfName(char c) {
    return Character.isLetterOrDigit(c) || c == '/' || c == '$' || c == '_';
  }
}
