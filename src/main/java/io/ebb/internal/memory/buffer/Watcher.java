package io.ebb.internal.memory.buffer;

import io.netty.buffer.ByteBuf;
import io.netty.util.IllegalReferenceCountException;
import org.jspecify.annotations.Nullable;

/**
 * All that the buffers of one source tell the world outside the memory wing. Any thread may call
 * it. Only {@link #lend} and {@link #made} may fail, and the buffer is then never handed out.
 *
 * <p>Each thread has an allowance, from which it pays the cost of each buffer. The watcher hears
 * nothing of a buffer that the allowance covers.
 */
public interface Watcher {
  /** The cost of a buffer that the watcher must hear of, from its making to its release. */
  int ALWAYS = Integer.MAX_VALUE;

  int costOf(int size);

  /** A thread's next allowance, which is less than {@link #ALWAYS}. */
  long newAllowance();

  /** Memory of the watcher's own for a direct buffer whose cost was {@link #ALWAYS}, if any. */
  @Nullable Loan lend(int size);

  /** Follows the making of a buffer that no allowance covered, or of any composite. */
  @Nullable Watch made(ByteBuf buffer, int cost);

  /**
   * Returns what the program gets in place of a buffer that {@link #made} has seen. It never fails.
   */
  default ByteBuf handOut(ByteBuf buffer, @Nullable Watch watch) {
    return buffer;
  }

  /** Follows any change of capacity, and returns the buffer's watch from now on. */
  @Nullable Watch resized(EbbBuffer buffer, @Nullable Watch watch, int oldCapacity);

  /** Follows a last release that is off the short path. A user's detector may make this throw. */
  void released(ByteBuf buffer, @Nullable Watch watch);

  /** Sees the exception for a use after the last release, before it is thrown. */
  void misused(IllegalReferenceCountException fault, @Nullable Watch watch);

  /** Follows one buffer. */
  interface Watch {
    void retained(int references);

    /** Comes before the release, so that a thread which finds the count at zero finds this too. */
    void releasing(int references, int count);

    void touched(@Nullable Object hint);

    void sliced(int length);

    /** Returns what the program gets in place of a new retained slice. It never fails. */
    ByteBuf handOut(ByteBuf slice);

    /** Null unless the watcher may free the memory. */
    @Nullable Remains remains();

    /** Returns who follows a new view that has a count of its own. */
    Watch ofView();
  }
}
