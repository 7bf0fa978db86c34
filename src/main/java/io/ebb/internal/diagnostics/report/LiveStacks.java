package io.ebb.internal.diagnostics.report;

import io.ebb.internal.diagnostics.leak.CallStack;
import io.ebb.internal.diagnostics.leak.LeakRecord;
import io.ebb.internal.diagnostics.leak.Leakable.Kind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Live buffers of any age, added up by their whole stack. It is for one thread at a time. */
public final class LiveStacks {
  /** The buffers of one stack. */
  public record Row(CallStack stack, Amount amount, Shares<String> requests) {
    Row plus(Row other) {
      return new Row(stack, amount.plus(other.amount), requests.plus(other.requests));
    }
  }

  private final Map<CallStack, Row> rows = new HashMap<>();

  void add(LeakRecord record, double weight) {
    if (record.subject().kind() == Kind.DIRECT || record.subject().kind() == Kind.HEAP) {
      add(record.trace().read(), Amount.of(record, weight), record.journey().request());
    }
  }

  void add(CallStack stack, Amount amount, @Nullable String request) {
    double mass = Math.max(amount.bytes(), amount.buffers());
    rows.merge(stack, new Row(stack, amount, Shares.of(request, mass)), Row::plus);
  }

  /** The largest first. Those beyond the bound are added up as one row with no stack. */
  public List<Row> largest(int most) {
    List<Row> all = new ArrayList<>(rows.values());
    all.sort(Comparator.comparingDouble(row -> -row.amount.bytes()));
    List<Row> shown = new ArrayList<>(all.subList(0, Math.min(most, all.size())));
    all.stream()
        .skip(most)
        .reduce(Row::plus)
        .ifPresent(rest -> shown.add(new Row(CallStack.NONE, rest.amount, rest.requests)));
    return shown;
  }
}
