package io.ebb.jcstress;

import io.ebb.internal.Assembly;
import io.ebb.internal.diagnostics.leak.Tracking;
import io.ebb.internal.jvm.Clock;
import io.ebb.internal.memory.buffer.BufferSource;
import io.ebb.internal.memory.buffer.Replaced;
import io.ebb.internal.memory.release.ReleaseDelay;
import io.ebb.internal.memory.space.SharedLimit;
import io.ebb.internal.os.Os;
import io.ebb.internal.os.OsDetector;
import io.ebb.internal.settings.Settings;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.time.Duration;

/**
 * An allocator for one sample, on the real OS. It has no thread: an actor runs the releaser's
 * passes, which give an empty page back at once.
 */
final class Subject {
  static final String CLEAN = "clean";

  /** Clean, and the sample saw its race take place. {@link Races} insists on some of these. */
  static final String RACED = "raced cleanly";

  private static final Settings SETTINGS =
      new Settings(
          Long.MAX_VALUE,
          false,
          ReleaseDelay.exactly(Duration.ZERO),
          Tracking.OFF,
          Tracking.OFF,
          null,
          true);

  final Assembly assembly;

  private final BufferSource source;

  Subject() {
    this(OsDetector.direct());
  }

  Subject(Os os) {
    assembly = new Assembly(SETTINGS, os, Clock.SYSTEM, new SharedLimit());
    source =
        assembly.newSource(
            null,
            null,
            new BufferSource.Issuer(any -> UnpooledByteBufAllocator.DEFAULT, Replaced.NONE, 0));
  }

  /** A buffer whose first bytes tell it from every other, and from a page that was given back. */
  ByteBuf allocate(int size) {
    ByteBuf buffer = source.newDirectBuffer(size, Integer.MAX_VALUE);
    return buffer.setLong(0, markOf(buffer));
  }

  ByteBuf[] allocate(int count, int size) {
    ByteBuf[] buffers = new ByteBuf[count];
    for (int i = 0; i < count; i++) {
      buffers[i] = allocate(size);
    }
    return buffers;
  }

  static boolean isIntact(ByteBuf buffer) {
    return buffer.getLong(0) == markOf(buffer);
  }

  static long markOf(ByteBuf buffer) {
    return ~(long) System.identityHashCode(buffer);
  }

  static void release(ByteBuf... buffers) {
    for (ByteBuf buffer : buffers) {
      buffer.release();
    }
  }

  /** The outcome of a sample that knows whether its race took place. */
  static String outcome(String verdict, boolean raced) {
    return raced && verdict.equals(CLEAN) ? RACED : verdict;
  }

  /**
   * Checks and releases the last buffers, and says what is wrong with the allocator, if anything.
   * Once closed, it must have let go of all its memory.
   */
  String verdict(ByteBuf... live) {
    for (ByteBuf buffer : live) {
      if (!isIntact(buffer)) {
        return "a live buffer lost its bytes";
      }
    }
    try {
      assembly.validate();
      release(live);
      assembly.close(); // In a closed allocator, this stands in for the next pass.
      assembly.validate();
    } catch (IllegalStateException e) {
      return String.valueOf(e.getMessage());
    }
    if (assembly.stats().usage().liveBuffers() != 0) {
      return "miscounted";
    }
    return assembly.mappedBytes() == 0 && assembly.stats().heldDirectBytes() == 0
        ? CLEAN
        : "stranded";
  }
}
