package io.ebb.internal.diagnostics.backlog;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The unwritten messages of a connection or an HTTP/2 stream that is behind. It keeps its channel
 * alive, so nobody keeps it. Any thread may call this, except {@link #messages}.
 */
public interface WriteQueue {
  /** As Netty counts them against the water marks. */
  long bytes();

  long behindNanos();

  /** Null while it is writable. */
  @Nullable Long unwritableNanos();

  boolean isOpen();

  boolean isStream();

  String localAddress();

  String remoteAddress();

  int highWaterMark();

  /** The stack of one write that added to the backlog, if that was taken. */
  List<StackTraceElement> writer();

  @Nullable Object eventLoop();

  /** The first messages. Only the {@link #eventLoop} may call this. */
  List<?> messages();
}
