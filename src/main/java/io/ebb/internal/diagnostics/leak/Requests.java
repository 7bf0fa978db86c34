package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.names.SharedNames;
import io.netty.util.AttributeKey;
import io.netty.util.AttributeMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Names the request that a sampled buffer belongs to, from what the agent has Netty's codecs note.
 * A name has only the method and the path, with each segment that looks like an id folded. Any
 * thread may call this.
 *
 * <p>On HTTP/1.1 a buffer belongs to its connection's latest request, so pipelined ones can be
 * mixed up.
 */
public final class Requests {
  /** Starts the name of a request that this process sent. */
  private static final String OUTGOING = "outgoing ";

  private static final AttributeKey<Object> NOTE = AttributeKey.valueOf(SharedNames.REQUEST_NOTE);
  private static final Pattern METHOD = Pattern.compile("[A-Z-]{1,16}");

  private static final int MOST_NAMES = 256;
  private static final int MOST_SEGMENTS = 6;
  private static final int LONGEST_WORD = 48;

  /** Has a digit, unless it is short like {@code v2} or {@code oauth2}, or has an odd character. */
  private static final Pattern ID =
      Pattern.compile(
          "(?![a-zA-Z.]*[a-zA-Z][0-9]{1,2}([a-zA-Z.]+[0-9]?)?$).*[0-9].*|.*[^\\w.-].*",
          Pattern.DOTALL);

  private static final Pattern SCHEME_AND_HOST = Pattern.compile("^\\w+://[^/?#]*");

  private final boolean keepsPaths;
  private final Set<String> names = new ConcurrentSkipListSet<>();
  private final AtomicInteger count = new AtomicInteger();

  public Requests(boolean keepsPaths) {
    this.keepsPaths = keepsPaths;
  }

  /** The note on a connection's latest HTTP/1 request, if it has one. */
  static @Nullable Object noteOn(AttributeMap channel) {
    return channel.hasAttr(NOTE) ? channel.attr(NOTE).get() : null;
  }

  /** A request that has yet to be named. Naming takes microseconds, and most buffers go sooner. */
  final class Unnamed {
    private final Object method;
    private final Object target;
    private final boolean sent;

    private Unnamed(Object method, Object target, boolean sent) {
      this.method = method;
      this.target = target;
      this.sent = sent;
    }

    String name() {
      String side = sent ? OUTGOING : "";
      String name =
          side
              + (METHOD.matcher(method.toString()).matches() ? method : "?")
              + (keepsPaths ? " " + fold(target.toString()) : "");
      if (!names.contains(name)) {
        if (count.get() >= MOST_NAMES) {
          return side + "other requests";
        }
        count.addAndGet(names.add(name) ? 1 : 0);
      }
      return name;
    }
  }

  /** Reads a note of the agent's: the method, the target, and whether it was sent. */
  @Nullable Unnamed read(@Nullable Object note) {
    if (!(note instanceof Object[] parts) || parts.length < 3) {
      return null;
    }
    Object method =
        parts[0] instanceof Iterable<?> headers ? valueIn(headers, ":method") : parts[0];
    Object target = parts[0] instanceof Iterable<?> headers ? valueIn(headers, ":path") : parts[1];
    return method == null || target == null
        ? null
        : new Unnamed(method, target, Boolean.TRUE.equals(parts[2]));
  }

  private static @Nullable Object valueIn(Iterable<?> headers, String name) {
    for (Object header : headers) {
      if (header instanceof Map.Entry<?, ?> entry && name.equals(String.valueOf(entry.getKey()))) {
        return entry.getValue();
      }
    }
    return null;
  }

  private static String fold(String target) {
    String path = SCHEME_AND_HOST.matcher(target).replaceFirst("").split("[?#]", 2)[0];
    String[] segments = path.split("/", MOST_SEGMENTS + 2);
    for (int i = 0; i < segments.length; i++) {
      if (i > MOST_SEGMENTS) {
        segments[i] = "...";
      } else if (segments[i].length() > LONGEST_WORD || ID.matcher(segments[i]).matches()) {
        segments[i] = "{id}";
      }
    }
    return String.join("/", segments);
  }
}
