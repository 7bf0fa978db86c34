package io.ebb.internal.memory.buffer;

import io.ebb.internal.os.Region;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Direct memory that a {@link Watcher} supplies in place of the pool, which only counts it. */
public abstract class Loan extends Region {
  public final int start;
  final int length;

  protected Loan(ByteBuffer bytes, long address, int start, int length) {
    super(bytes, address);
    this.start = start;
    this.length = length;
  }

  /** Memory of the same sort for the buffer to move to, if there is any. */
  protected abstract @Nullable Loan another(int size);

  /** It never fails. */
  public abstract void release();
}
