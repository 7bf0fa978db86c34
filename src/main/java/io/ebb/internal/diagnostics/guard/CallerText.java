package io.ebb.internal.diagnostics.guard;

import io.ebb.internal.jvm.OwnFrames;
import java.lang.StackWalker.StackFrame;
import java.time.Instant;
import java.util.Iterator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes down who is calling: thread, time, and the stack from the first frame outside Ebb. */
final class CallerText {
  private static final int MAX_FRAMES = 8;
  private static final int MAX_NAME = 80;

  /** Two of these fit in a journal's record. */
  private static final int MAX_BYTES = 1000;

  private static final StackWalker WALKER = StackWalker.getInstance();

  private CallerText() {}

  /** The first stack walk loads classes and links lambdas, which an event loop shouldn't. */
  static void warmUp() {
    ofAllocation(0, "");
  }

  static String ofAllocation(int size, @Nullable String scope) {
    StringBuilder text = new StringBuilder(MAX_BYTES);
    text.append("A buffer of ").append(size).append(" bytes");
    if (scope != null) {
      quote(text.append(" in scope "), scope);
    }
    return withCaller(text.append("\nallocated"));
  }

  static String ofRelease() {
    return withCaller(new StringBuilder(MAX_BYTES).append("\nreleased"));
  }

  private static String withCaller(StringBuilder text) {
    quote(text.append(" by thread "), Thread.currentThread().getName());
    text.append(" at ").append(Instant.now());
    return WALKER.walk(frames -> withFrames(text, frames));
  }

  private static String withFrames(StringBuilder text, Stream<StackFrame> stack) {
    Iterator<StackFrame> frames = stack.iterator();
    int bytes = utf8Length(text, 0);
    for (int written = 0; written < MAX_FRAMES && frames.hasNext(); ) {
      StackFrame frame = frames.next();
      if (written == 0 && isPlumbing(frame.getClassName())) {
        continue;
      }
      int start = text.length();
      append(text, frame);
      bytes += utf8Length(text, start);
      if (bytes > MAX_BYTES) {
        return text.substring(0, start);
      }
      written++;
    }
    return text.toString();
  }

  private static void append(StringBuilder text, StackFrame frame) {
    text.append("\n\tat ").append(frame.getClassName()).append('.').append(frame.getMethodName());
    String file = frame.getFileName();
    text.append('(').append(file == null ? "Unknown Source" : file);
    if (frame.getLineNumber() > 0) {
      text.append(':').append(frame.getLineNumber());
    }
    text.append(')');
  }

  private static boolean isPlumbing(String className) {
    return OwnFrames.include(className) || className.equals("io.netty.util.ReferenceCountUtil");
  }

  /** Names come from users, and must not be able to forge lines or steer a terminal. */
  private static void quote(StringBuilder text, String name) {
    text.append('"');
    for (int i = 0; i < Math.min(name.length(), MAX_NAME); i++) {
      char c = name.charAt(i);
      text.append(isPlainText(c) ? c : '?');
    }
    text.append(name.length() > MAX_NAME ? "...\"" : "\"");
  }

  private static boolean isPlainText(char c) {
    return switch (Character.getType(c)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          false;
      default -> c != '"';
    };
  }

  /** At least the length in UTF-8. */
  private static int utf8Length(StringBuilder text, int from) {
    int bytes = 0;
    for (int i = from; i < text.length(); i++) {
      bytes += text.charAt(i) < 0x80 ? 1 : 3;
    }
    return bytes;
  }
}
