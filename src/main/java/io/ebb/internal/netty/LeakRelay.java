package io.ebb.internal.netty;

import io.netty.buffer.AbstractByteBuf;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.ResourceLeakDetectorFactory;
import io.netty.util.ResourceLeakTracker;
import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.lang.ref.Reference;
import java.lang.reflect.Field;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Keeps Netty's detector for buffers informed, and so its log, its listener, and a subclass that
 * the user has installed.
 *
 * <p>A detector with a {@code track} method of its own, such as {@code LeakPresenceDetector}, is
 * shown every buffer. For Netty's own, Ebb logs in its name and calls its listener. Any other has
 * no way in for a proven leak, so it is given a stand-in to track, whose tracker is then queued as
 * the garbage collector would queue it. Any thread may call this.
 */
public final class LeakRelay {
  /** Enough to be sampled once, by a release that can't be made to track. */
  private static final int MOST_DRAWS = 1 << 20;

  private static final InternalLogger logger = InternalLoggerFactory.getInstance(LeakRelay.class);
  private static final AtomicBoolean WARNED = new AtomicBoolean();

  /** Null where Netty's module is closed to Ebb. */
  private static final @Nullable ResourceLeakDetector<ByteBuf> NETTYS = findDetector();

  private static final ResourceLeakDetector<ByteBuf> DETECTOR =
      NETTYS != null
          ? NETTYS
          : ResourceLeakDetectorFactory.instance().newResourceLeakDetector(ByteBuf.class);

  /** Whether each buffer must be shown to {@link #track}. */
  public static final boolean COUNTS_EVERY_BUFFER = overridesTrack(DETECTOR.getClass());

  private LeakRelay() {}

  @SuppressWarnings("unchecked")
  private static @Nullable ResourceLeakDetector<ByteBuf> findDetector() {
    try {
      Field field = AbstractByteBuf.class.getDeclaredField("leakDetector");
      field.setAccessible(true);
      return (ResourceLeakDetector<ByteBuf>) field.get(null);
    } catch (ReflectiveOperationException | RuntimeException e) {
      return null;
    }
  }

  private static boolean overridesTrack(Class<?> type) {
    try {
      return type.getMethod("track", Object.class).getDeclaringClass()
          != ResourceLeakDetector.class;
    } catch (NoSuchMethodException | SecurityException e) {
      return false;
    }
  }

  /** The tracker to close at a new buffer's last release, if any. The detector may throw. */
  public static @Nullable ResourceLeakTracker<ByteBuf> track(ByteBuf buffer) {
    return COUNTS_EVERY_BUFFER ? DETECTOR.track(buffer) : null;
  }

  /** Reports a proven leak. It calls the user's code, and survives whatever that throws. */
  public static void report(String site) {
    // It has Netty's logger and opens as Netty's line does, so that existing alerts match it.
    InternalLoggerFactory.getInstance(ResourceLeakDetector.class)
        .error("LEAK: ByteBuf.release() was not called before it's garbage-collected. {}", site);
    String description = "Ebb found this leak: " + site;
    if (COUNTS_EVERY_BUFFER) {
      return;
    }
    if (NETTYS == null) {
      if (WARNED.compareAndSet(false, true)) {
        logger.warn(
            "Netty's leak listener won't hear of the leaks that Ebb finds. On the module path, run"
                + " with --add-opens io.netty.buffer/io.netty.buffer=io.ebb.");
      }
      return;
    }
    try {
      if (NETTYS.getClass() != ResourceLeakDetector.class || !tellListener(description)) {
        leakAStandIn(description + "\nThe frames below only passed it on.");
      }
    } catch (RuntimeException | AssertionError | LinkageError e) {
      logger.warn("Netty's leak detector or its listener threw when it was told of a leak.", e);
    }
  }

  /** False if the listener is out of reach. */
  private static boolean tellListener(String description) {
    try {
      Field field = ResourceLeakDetector.class.getDeclaredField("leakListener");
      if (!field.trySetAccessible()) {
        return false;
      }
      if (field.get(DETECTOR) instanceof ResourceLeakDetector.LeakListener listener) {
        listener.onLeak("ByteBuf", description);
      }
      return true;
    } catch (ReflectiveOperationException olderNetty) {
      return true; // It has no listeners.
    }
  }

  private static void leakAStandIn(String description) {
    ByteBuf standIn = Unpooled.EMPTY_BUFFER;
    ResourceLeakTracker<ByteBuf> leak = trackForcibly(standIn);
    if (leak == null) {
      return;
    }
    leak.record(description);
    // A detector with trackers of its own sees one that is never closed, which is a leak too.
    if (leak instanceof Reference<?> reference) {
      reference.enqueue();
      ResourceLeakTracker<ByteBuf> next = trackForcibly(standIn); // It reports as it tracks.
      if (next != null) {
        next.close(standIn);
      }
    }
  }

  private static @Nullable ResourceLeakTracker<ByteBuf> trackForcibly(ByteBuf standIn) {
    try {
      return DETECTOR.trackForcibly(standIn);
    } catch (NoSuchMethodError olderNetty) {
      ResourceLeakTracker<ByteBuf> leak = null;
      for (int draw = 0; leak == null && draw < MOST_DRAWS; draw++) {
        leak = DETECTOR.track(standIn);
      }
      return leak;
    }
  }
}
