package io.ebb.agent.rewrite;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A class that knows one of Netty's pooled buffers by name, as lmdbjava's does. Those aren't
 * public, so such code compares class names or reaches for fields, and Ebb's buffers would fail it.
 *
 * <p>Code that builds the name at run time isn't noticed, and needs {@code io.ebb.agentExclude}.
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

  private static final byte[] CLUE = ".buffer.Pooled".getBytes(ISO_8859_1);

  /** How far the search may move on, by the last byte that it looked at. */
  private static final int[] SKIP = new int[256];

  static {
    Arrays.fill(SKIP, CLUE.length);
    for (int i = 0; i < CLUE.length - 1; i++) {
      SKIP[CLUE[i]] = CLUE.length - 1 - i;
    }
  }

  static List<Reliance> findIn(String internalName, byte[] classFile) {
    if (!hasClue(classFile)) {
      return List.of();
    }
    String text = new String(classFile, ISO_8859_1);
    List<Reliance> found = new ArrayList<>();
    for (Matcher name = Pattern.compile(CONSTANT).matcher(text); name.find(); ) {
      found.add(new Reliance(internalName.replace('/', '.'), name.group(1), name.group(2)));
    }
    return found;
  }

  /** Horspool's search, since every class of the application comes through here as it starts. */
  private static boolean hasClue(byte[] bytes) {
    for (int end = CLUE.length; end <= bytes.length; end += SKIP[bytes[end - 1] & 0xff]) {
      int start = end - CLUE.length;
      if (bytes[start] == CLUE[0] && Arrays.equals(bytes, start, end, CLUE, 0, CLUE.length)) {
        return true;
      }
    }
    return false;
  }

  /** Whether this is about that Netty's direct buffers, or else about its heap buffers. */
  public boolean concerns(String nettyRoot, boolean direct) {
    return root.equals(nettyRoot) && !buffer.contains(direct ? "Heap" : "Direct");
  }
}
