package io.ebb.agent.rewrite;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A class that knows one of Netty's pooled buffers by name, as lmdbjava's does. Those aren't
 * public, so such code compares class names or reaches for fields, and Ebb's buffers would fail it.
 *
 * @param user the class that holds the name
 * @param root the package of the Netty that it means
 * @param buffer the simple name of the buffer's class
 */
public record Reliance(String user, String root, String buffer) {
  /** A constant's tag and length, then the name. References to a type have slashes, not dots. */
  private static final String CONSTANT =
      "(?s)\\x01\\x00.([\\w.]+)\\.buffer\\."
          + "(Pooled(?:Unsafe)?(?:Direct|Heap|Sliced|Duplicated)?ByteBuf)(?![\\w$])";

  /** Every class of the application comes through here. */
  static List<Reliance> findIn(String internalName, byte[] classFile) {
    String text = new String(classFile, ISO_8859_1);
    if (!text.contains(".buffer.Pooled")) {
      return List.of();
    }
    List<Reliance> found = new ArrayList<>();
    for (Matcher name = Pattern.compile(CONSTANT).matcher(text); name.find(); ) {
      found.add(new Reliance(internalName.replace('/', '.'), name.group(1), name.group(2)));
    }
    return found;
  }

  /** Whether this is about that Netty's direct buffers, or else about its heap buffers. */
  public boolean concerns(String nettyRoot, boolean direct) {
    return root.equals(nettyRoot) && !buffer.contains(direct ? "Heap" : "Direct");
  }
}
