package io.ebb.internal.os;

import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's direct buffers behind the fallback's regions. A discarded one counts against {@code
 * -XX:MaxDirectMemorySize} until it is collected, which may be never, so until then it is reused.
 *
 * <p>Nothing here keeps a buffer alive. Any thread may call this, and none waits for another.
 */
final class JdkBuffers {
  private static final int PAGE = Pages.NOMINAL_SIZE;

  /**
   * A part of one buffer.
   *
   * @param handedOut the slice that covers it, or null if it is free
   */
  private record Stretch(
      WeakReference<ByteBuffer> whole,
      int start,
      int end,
      @Nullable WeakReference<ByteBuffer> handedOut) {
    int length() {
      return end - start;
    }
  }

  /** Replaced, never changed. The stretches of one buffer stand together, in order. */
  private final AtomicReference<List<Stretch>> stretches = new AtomicReference<>(List.of());

  private List<Stretch> current() {
    return Objects.requireNonNull(stretches.get());
  }

  /** New memory, which starts on a page unless it is too large to leave room for that. */
  ByteBuffer allocate(int size) {
    boolean aligned = size <= Os.MAX_REGION_SIZE - PAGE;
    ByteBuffer whole = ByteBuffer.allocateDirect(aligned ? size + PAGE - 1 : size);
    int start = aligned ? -whole.alignmentOffset(0, PAGE) & (PAGE - 1) : 0;
    ByteBuffer slice = whole.slice(start, size);
    Stretch added =
        new Stretch(new WeakReference<>(whole), start, start + size, new WeakReference<>(slice));
    stretches.updateAndGet(
        old ->
            Stream.concat(old.stream().filter(each -> !each.whole.refersTo(null)), Stream.of(added))
                .toList());
    return slice;
  }

  /** Discarded memory from a buffer of at most {@code largest} bytes, if there is any. */
  @Nullable ByteBuffer reuse(int size, long largest) {
    while (true) {
      List<Stretch> old = current();
      int best = -1;
      ByteBuffer bestWhole = null;
      for (int index = 0; index < old.size(); index++) {
        Stretch stretch = old.get(index);
        boolean better =
            stretch.handedOut == null
                && stretch.length() >= size
                && (best < 0 || stretch.length() < old.get(best).length());
        ByteBuffer whole = better ? stretch.whole.get() : null;
        if (whole != null && whole.capacity() - PAGE <= largest) {
          best = index;
          bestWhole = whole;
        }
      }
      if (bestWhole == null) {
        return null;
      }
      ByteBuffer slice = bestWhole.slice(old.get(best).start, size);
      if (stretches.compareAndSet(old, withTaken(old, best, slice))) {
        return slice;
      }
    }
  }

  private static List<Stretch> withTaken(List<Stretch> old, int index, ByteBuffer slice) {
    List<Stretch> next = new ArrayList<>(old);
    Stretch free = next.get(index);
    long pages = Pages.covering(slice.capacity(), PAGE);
    int cut = (int) Math.min(free.end, free.start + pages * PAGE);
    next.set(index, new Stretch(free.whole, free.start, cut, new WeakReference<>(slice)));
    if (cut < free.end) {
      next.add(index + 1, new Stretch(free.whole, cut, free.end, null));
    }
    return next;
  }

  /** Frees the stretch under a slice that this class handed out, and joins it to its neighbours. */
  @SuppressWarnings("ReferenceEquality")
  void discard(ByteBuffer slice) {
    stretches.updateAndGet(
        old -> {
          List<Stretch> next = new ArrayList<>();
          for (Stretch stretch : old) {
            if (stretch.handedOut != null && !stretch.handedOut.refersTo(slice)) {
              next.add(stretch);
              continue;
            }
            int last = next.size() - 1;
            boolean joins =
                last >= 0
                    && next.get(last).handedOut == null
                    && next.get(last).whole == stretch.whole;
            int start = joins ? next.remove(last).start : stretch.start;
            next.add(new Stretch(stretch.whole, start, stretch.end, null));
          }
          return next;
        });
  }

  /** The free bytes that are not yet collected. */
  long discardedBytes() {
    return current().stream()
        .filter(stretch -> stretch.handedOut == null && !stretch.whole.refersTo(null))
        .mapToLong(Stretch::length)
        .sum();
  }
}
