package io.ebb.agent.rewrite;

import io.ebb.agent.support.Log;
import io.ebb.internal.names.SharedNames;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * One Netty in the process. Any thread may call this.
 *
 * @param loader null for the boot loader
 * @param root its package: {@code io.netty}, or where that was relocated to
 */
public record Netty(@Nullable ClassLoader loader, String root) {
  public static final String POOLED = ".buffer.PooledByteBufAllocator";
  public static final String ADAPTIVE = ".buffer.AdaptiveByteBufAllocator";
  public static final String ARENA = ".buffer.PoolArena";
  public static final String BASE = ".buffer.AbstractByteBufAllocator";
  public static final String PLATFORM = ".util.internal.PlatformDependent";

  /**
   * Added to both allocators: who makes their direct buffers. Null until the first request, and the
   * allocator itself if it still does. The flag's extension knows this name too.
   */
  public static final String DIRECT_FIELD = SharedNames.DIRECT_MAKER;

  /** The same for heap buffers. */
  public static final String HEAP_FIELD = "ebb$heap";

  /** Added to the pooled allocator, which doesn't keep what its constructor was given. */
  public static final String ALIGNMENT_FIELD = "ebb$alignment";

  /** Added to {@code PlatformDependent}: a static {@code LongSupplier} of Ebb's direct memory. */
  public static final String USED_FIELD = "ebb$used";

  /** Added to the write queues: what the agent knows of one that has fallen behind. */
  public static final String LAG_FIELD = "ebb$lag";

  /** Added to the write queues: the {@code nanoTime} at which one turned unwritable, or 0. */
  public static final String UNWRITABLE_FIELD = "ebb$unwritableSince";

  /** Added to the unpooled direct buffers: what to run at the release of a tracked one. */
  public static final String ON_RELEASE_FIELD = "ebb$onRelease";

  /** Added to each watched class: whom it tells. */
  static final String WATCHER_FIELD = "ebb$watcher";

  private static final String UNPOOLED = ".buffer.UnpooledByteBufAllocator$InstrumentedUnpooled";

  /** A write queue is behind from this many bytes on: Netty's default high water mark. */
  public static final long BEHIND = 64 * 1024;

  /** The classes that the agent watches, and doesn't otherwise change. */
  private static final List<String> WATCHED =
      List.of(
          ARENA,
          ".channel.ChannelOutboundBuffer",
          ".handler.codec.http2.AbstractHttp2StreamChannel",
          UNPOOLED + "DirectByteBuf",
          UNPOOLED + "UnsafeDirectByteBuf",
          UNPOOLED + "UnsafeNoCleanerDirectByteBuf");

  private record Reported(WeakReference<@Nullable ClassLoader> loader, String root) {}

  private static final Queue<Reported> LEFT_ALONE = new ConcurrentLinkedQueue<>();

  /** Returns the Netty that an allocator class belongs to, or null if it is neither allocator. */
  public static @Nullable Netty ofAllocator(@Nullable ClassLoader loader, String className) {
    String suffix = className.endsWith(POOLED) ? POOLED : ADAPTIVE;
    return className.endsWith(suffix)
        ? new Netty(loader, className.substring(0, className.length() - suffix.length()))
        : null;
  }

  /** Returns the Netty that a watched class belongs to, or null if the class isn't one. */
  public static @Nullable Netty ofWatched(@Nullable ClassLoader loader, String className) {
    for (String suffix : WATCHED) {
      if (className.endsWith(suffix)) {
        return new Netty(loader, className.substring(0, className.length() - suffix.length()));
      }
    }
    return null;
  }

  /** Returns a field that the agent added, or null if the class wasn't rewritten. */
  public static @Nullable Field addedField(Class<?> type, String name) {
    try {
      return type.getDeclaredField(name);
    } catch (NoSuchFieldException e) {
      return null;
    }
  }

  /** Loads one of this Netty's classes without initializing it. Returns null if there is none. */
  public @Nullable Class<?> find(String suffix) {
    try {
      return Class.forName(root + suffix, false, loader);
    } catch (ClassNotFoundException e) {
      return null;
    }
  }

  /** Logs that this Netty keeps its own allocators, unless that has been said. */
  public void reportLeftAlone(String reason) {
    for (Reported earlier : LEFT_ALONE) {
      if (earlier.loader.refersTo(loader) && earlier.root.equals(root)) {
        return;
      }
    }
    LEFT_ALONE.add(new Reported(new WeakReference<>(loader), root));
    Log.line("Ebb is off for " + this + ", which keeps its own allocators: " + reason);
  }

  @Override
  public String toString() {
    if (loader == null || loader == ClassLoader.getSystemClassLoader()) {
      return root;
    }
    // Not the loader's own toString(), which may be long, or load classes.
    return root + " in " + loader.getClass().getName();
  }
}
