package io.ebb.internal.diagnostics.report;

import io.ebb.internal.diagnostics.leak.CallStack;
import io.ebb.internal.diagnostics.leak.Handler;
import io.ebb.internal.diagnostics.leak.LeakRecord;
import io.ebb.internal.diagnostics.leak.Leakable.Kind;
import io.ebb.internal.diagnostics.leak.ReferenceLog;
import io.ebb.internal.diagnostics.leak.ScopeLedger;
import io.ebb.internal.diagnostics.leak.Trace;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Suspect buffers that share their evidence, allocation stack and last handler.
 *
 * @param logs those of a few of the buffers whose every call was traced
 * @param references what a report has made of those
 */
public record Site(
    Proof proof,
    Spot spot,
    Amount amount,
    Oldest oldest,
    Growth growth,
    List<ReferenceLog> logs,
    References references,
    Clues clues) {
  private static final int MOST_LOGS = 16;

  /**
   * Where buffers came from and went to.
   *
   * @param stack empty for a scope's buffers that were counted but not tracked
   * @param grown whether the stack is where they grew, and not where they were allocated
   */
  public record Spot(Kind kind, CallStack stack, boolean grown, @Nullable Handler handler) {
    static Spot of(LeakRecord record) {
      LeakRecord.Subject subject = record.subject();
      return new Spot(
          subject.kind(), record.trace().read().site(), subject.grown(), record.handler());
    }

    // The JDK links a record's own equals and hashCode through method handles that remember the
    // last class they served. That would keep an undeployed application's class loader alive.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Spot that && parts().equals(that.parts());
    }

    @Override
    public int hashCode() {
      return parts().hashCode();
    }

    private List<?> parts() {
      return handler == null
          ? List.of(kind, stack, grown)
          : List.of(kind, stack, grown, handler.name(), handler.className(), handler.awaited());
    }
  }

  /** What is known of the oldest buffer. */
  public record Oldest(
      long allocatedAt,
      @Nullable String hint,
      @Nullable String scope,
      @Nullable Trace lastUse,
      @Nullable String test) {}

  /** The site of one record, which stands for {@code weight} buffers. */
  static Site of(Proof proof, LeakRecord record, double weight) {
    ScopeLedger scope = record.subject().scope();
    String scopeName = scope == null ? null : scope.name();
    return new Site(
        proof,
        Spot.of(record),
        Amount.of(record, weight),
        new Oldest(record.allocatedAt(), record.hint(), scopeName, record.lastUse(), record.test()),
        Growth.UNKNOWN,
        record.log().hasEveryCall() ? List.of(record.log()) : List.of(),
        References.NONE,
        Clues.of(record, weight));
  }

  /** The buffers of a scope that have no record. */
  static Site untracked(Proof proof, ScopeLedger scope, long count, long bytes) {
    return new Site(
        proof,
        new Spot(Kind.DIRECT, CallStack.NONE, false, null),
        new Amount(count, bytes, 0),
        new Oldest(scope.openedAt(), null, scope.name(), null, null),
        Growth.UNKNOWN,
        List.of(),
        References.NONE,
        Clues.NONE);
  }

  public long count() {
    return Math.round(amount.buffers());
  }

  public long bytes() {
    return Math.round(amount.bytes());
  }

  public boolean estimate() {
    return amount.variance() > 0;
  }

  public List<StackTraceElement> stack() {
    return spot.stack().frames();
  }

  public @Nullable Handler handler() {
    return spot.handler();
  }

  /** Who last retained or touched the oldest buffer. Empty if that isn't known. */
  public CallStack lastUse() {
    Trace trace = oldest.lastUse();
    return trace == null ? CallStack.NONE : trace.read().site();
  }

  Site plus(Site other) {
    boolean older = oldest.allocatedAt() - other.oldest.allocatedAt() <= 0;
    List<ReferenceLog> both =
        other.logs.isEmpty() || logs.size() >= MOST_LOGS
            ? logs
            : Stream.concat(logs.stream(), other.logs.stream()).limit(MOST_LOGS).toList();
    return new Site(
        proof,
        spot,
        amount.plus(other.amount),
        older ? oldest : other.oldest,
        growth,
        both,
        references,
        clues.plus(other.clues));
  }

  Site at(Spot newSpot) {
    return new Site(proof, newSpot, amount, oldest, growth, logs, references, clues);
  }

  Site with(Growth newGrowth) {
    return new Site(proof, spot, amount, oldest, newGrowth, logs, references, clues);
  }

  Site with(References newReferences) {
    return new Site(proof, spot, amount, oldest, growth, logs, newReferences, clues);
  }

  /** This, given how many bytes wait in all write queues. A reference can outlive its write. */
  Site amid(long unwrittenBytes) {
    return isBacklog() && !isInFlowControl() && unwrittenBytes < bytes() / 2
        ? new Site(proof, spot, amount, oldest, growth, logs, references, clues.asWritten())
        : this;
  }

  @SuppressWarnings("ReferenceEquality")
  boolean isInFlowControl() {
    return handler() == Handler.FLOW_CONTROL;
  }

  /** The application's line to look at: an unmatched retain, the last use, or the allocation. */
  public Optional<StackTraceElement> line() {
    int own = spot.stack().applicationFrame();
    return references
        .unmatched()
        .map(References.Line::frame)
        .or(clues.lines()::main)
        .or(() -> own < 0 ? Optional.empty() : Optional.of(stack().get(own)));
  }

  /** The last handler, unless it is Netty's or a framework's, which only pass buffers on. */
  Optional<Handler> ownHandler() {
    return Optional.ofNullable(handler())
        .filter(last -> CallStack.isApplications(last.className()));
  }

  /** Whether a framework's name is in its stack or its last handler's. */
  boolean involves(String prefix) {
    Handler last = handler();
    return (last != null && last.className().startsWith(prefix))
        || stack().stream().anyMatch(frame -> frame.getClassName().startsWith(prefix));
  }

  boolean isHarmful() {
    return proof.isProven() || growth.isGrowing();
  }

  /** Whether its buffers were last seen at the end of a pipeline, and may still wait there. */
  boolean isBacklog() {
    Handler last = handler();
    return !proof.isProven()
        && !clues.written()
        && (last != null
            ? isInFlowControl() || last.className().endsWith("DefaultChannelPipeline$HeadContext")
            : stack().stream()
                .anyMatch(frame -> frame.getMethodName().equals("filterOutboundMessage")));
  }

  /** Whether its buffers wait for the executor of their last handler. */
  boolean isQueued() {
    Handler last = handler();
    return !proof.isProven() && last != null && last.awaited() && !isInFlowControl();
  }

  /** Whether most of its bytes are room that was needed once. */
  boolean isNearlyEmpty() {
    return !isHarmful() && clues.idleBytes() > amount.bytes() / 2;
  }

  /** Whether there is reason to blame a line. A cache that has filled holds references too. */
  boolean isSuspect() {
    return isHarmful() && !isBacklog() && !isQueued();
  }

  long bytesPerBuffer() {
    return Math.round(amount.bytes() / Math.max(1, amount.buffers()));
  }
}
