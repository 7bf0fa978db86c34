package io.ebb.internal.netty;

import io.netty.buffer.AbstractByteBuf;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.ResourceLeakTracker;
import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.lang.ref.Reference;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/**
 * Tells Netty's detector for buffers of a leak that Ebb has proven, and so its log, its listener,
 * and a subclass that the user has installed.
 *
 * <p>The detector has no way in for that. So it is given a stand-in to track, whose tracker is then
 * queued as the garbage collector would queue it. Any thread may call this.
 */
public final class LeakRelay {
  private static final InternalLogger logger = InternalLoggerFactory.getInstance(LeakRelay.class);
  private static final @Nullable ResourceLeakDetector<ByteBuf> DETECTOR = findDetector();

  private LeakRelay() {}

  @SuppressWarnings("unchecked")
  private static @Nullable ResourceLeakDetector<ByteBuf> findDetector() {
    try {
      Field field = AbstractByteBuf.class.getDeclaredField("leakDetector");
      field.setAccessible(true);
      return (ResourceLeakDetector<ByteBuf>) field.get(null);
    } catch (ReflectiveOperationException | RuntimeException e) {
      logger.warn(
          "Netty's leak listener won't hear of the leaks that Ebb finds. On the module path, run"
              + " with --add-opens io.netty.buffer/io.netty.buffer=io.ebb. The cause: {}",
          e.toString());
      return null;
    }
  }

  /** Calls the user's code, and survives whatever that throws. */
  public static void tellNetty(String description) {
    if (DETECTOR == null) {
      return;
    }
    try {
      ByteBuf standIn = Unpooled.EMPTY_BUFFER;
      ResourceLeakTracker<ByteBuf> leak = DETECTOR.trackForcibly(standIn);
      if (leak == null) {
        return;
      }
      leak.record(description);
      // A detector with trackers of its own sees one that is never closed, which is a leak too.
      if (leak instanceof Reference<?> reference) {
        reference.enqueue();
        DETECTOR.trackForcibly(standIn).close(standIn); // It reports when it next tracks.
      }
    } catch (RuntimeException | AssertionError | LinkageError e) {
      logger.warn("Netty's leak detector or its listener threw when it was told of a leak.", e);
    }
  }
}
