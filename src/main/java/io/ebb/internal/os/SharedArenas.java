package io.ebb.internal.os;

import java.nio.ByteBuffer;

/**
 * Regions from shared arenas of the foreign memory API, which need no native access and are freed
 * at once. A stale view of a freed one throws, but a raw access would crash.
 */
final class SharedArenas {
  /** Before, {@code CRC32} and {@code Deflater} refused the views of such an arena. */
  static final boolean USABLE = Runtime.version().feature() >= 25;

  /** A region that can be freed before it is collected. */
  static final class Closable extends Region {
    private final AutoCloseable arena;

    private Closable(ByteBuffer bytes, long address, AutoCloseable arena) {
      super(bytes, address);
      this.arena = arena;
    }

    @Override
    public Region at(long start) {
      return new Closable(directBytes(), start, arena);
    }

    void close() {
      tryToClose(arena);
    }
  }

  private SharedArenas() {}

  static Region allocate(int size) {
    try {
      Class<?> arenas = Class.forName("java.lang.foreign.Arena");
      AutoCloseable arena = (AutoCloseable) arenas.getMethod("ofShared").invoke(null);
      boolean handedOut = false;
      try {
        Object segment =
            arenas
                .getMethod("allocate", long.class, long.class)
                .invoke(arena, (long) size, (long) Pages.NOMINAL_SIZE);
        ByteBuffer bytes =
            (ByteBuffer)
                Class.forName("java.lang.foreign.MemorySegment")
                    .getMethod("asByteBuffer")
                    .invoke(segment);
        SharedCleaner.register(bytes, () -> tryToClose(arena)); // For a pool that is dropped.
        Region region = new Closable(bytes, 0, arena);
        handedOut = true;
        return region;
      } finally {
        if (!handedOut) {
          tryToClose(arena);
        }
      }
    } catch (ReflectiveOperationException e) {
      if (e.getCause() instanceof OutOfMemoryError refused) {
        throw new Os.Refusal("The JDK refused: " + refused.getMessage());
      }
      throw new IllegalStateException(e);
    }
  }

  private static void tryToClose(AutoCloseable arena) {
    try {
      arena.close();
    } catch (Exception ignored) {
      // It is closed already, or a channel is using a stale view. The cleaner then comes later.
    }
  }
}
