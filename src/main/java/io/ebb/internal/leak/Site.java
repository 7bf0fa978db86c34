package io.ebb.internal.leak;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Suspect buffers that share their evidence, allocation stack and last handler.
 *
 * @param stack empty for a scope's buffers that were counted but not tracked
 * @param allocatedAt of the oldest buffer, whose hint and scope these are too
 */
public record Site(
    Proof proof,
    List<StackTraceElement> stack,
    @Nullable Handler handler,
    long count,
    long bytes,
    boolean estimate,
    long allocatedAt,
    @Nullable String hint,
    @Nullable String scope) {

  /** What makes two sites the same. */
  record Key(Proof proof, List<StackTraceElement> stack, @Nullable Handler handler) {}

  /** The site of one record, which stands for {@code weight} buffers. */
  static Site of(Proof proof, LeakRecord record, int weight, Stacks stacks) {
    return new Site(
        proof,
        record.stack(stacks),
        record.handler(),
        weight,
        (long) weight * record.memory.bytes(),
        weight > 1,
        record.allocatedAt,
        record.hint(),
        record.scope == null ? null : record.scope.name());
  }

  Key key() {
    return new Key(proof, stack, handler);
  }

  Site plus(Site other) {
    Site oldest = allocatedAt - other.allocatedAt <= 0 ? this : other;
    return new Site(
        proof,
        stack,
        handler,
        count + other.count,
        bytes + other.bytes,
        estimate || other.estimate,
        oldest.allocatedAt,
        oldest.hint,
        oldest.scope);
  }
}
