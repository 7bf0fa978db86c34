package io.ebb.agent.command.report;

import static io.ebb.agent.command.report.StatusText.part;
import static io.ebb.agent.command.report.StatusText.row;
import static io.ebb.agent.command.report.Text.size;

import io.ebb.agent.command.attach.Answer;
import io.ebb.internal.names.SharedNames;
import java.util.Comparator;
import java.util.List;

/** The whole process's resident size as a table whose parts add up, and whose its growth is. */
public final class ResidentText {
  /** A JVM grows by less than this as it warms up. */
  private static final long NOTABLE_GROWTH = 64 << 20;

  private ResidentText() {}

  /** Empty if no allocator knows the size: the OS doesn't say, or Ebb is older. */
  public static String of(List<Answer> all) {
    Answer process =
        all.stream()
            .filter(it -> figure(it, SharedNames.RESIDENT_BYTES) > 0)
            .max(Comparator.comparingLong(it -> figure(it, SharedNames.GROWTH_MILLIS)))
            .orElse(null);
    if (process == null) {
      return "";
    }
    long resident = process.number(SharedNames.RESIDENT_BYTES);
    long ofJvm = process.number(SharedNames.JVM_DIRECT_BYTES);
    long ebb = part(sum(all, SharedNames.DIRECT_BYTES), resident);
    long direct =
        part(
            Math.max(0, ofJvm - sum(all, SharedNames.FALLBACK_BYTES))
                + sum(all, SharedNames.UNPOOLED_BEYOND_JVM_BYTES),
            resident - ebb);
    long heap = part(process.number(SharedNames.JAVA_HEAP_BYTES), resident - ebb - direct);
    return "\n\nThe whole process\n"
        + (row("resident", resident, "")
                + row("  Ebb", ebb, "the direct memory that it holds")
                + row("  other direct", direct, "Unpooled's buffers, and the JDK's")
                + row("  Java heap", heap, "")
                + row("  the rest", resident - ebb - direct - heap, "classes, code, stacks, malloc")
                + growth(process, all, direct))
            .stripTrailing();
  }

  private static String growth(Answer process, List<Answer> all, long otherDirect) {
    long growth = figure(process, SharedNames.RESIDENT_GROWTH);
    if (growth < NOTABLE_GROWTH) {
      return "";
    }
    long nettys = part(sum(all, SharedNames.NETTY_GROWTH), growth);
    // Some of these may be Netty's too: a pool that the agent leaves alone has its chunks there.
    long unexplained = Math.max(0, otherDirect - sum(all, SharedNames.UNPOOLED_BYTES));
    String facts =
        "It grew by %s in the last %s, of which %s is in Ebb and Unpooled."
            .formatted(
                size(growth),
                Text.time(figure(process, SharedNames.GROWTH_MILLIS) / 1000.0),
                size(nettys));
    // A young process also grows by its classes and its heap, beside a real backlog.
    if (nettys >= Math.min(growth / 2, NOTABLE_GROWTH / 4)) {
      return facts;
    }
    return nettys + unexplained >= growth / 2
        ? facts + "\nLook at the other direct buffers."
        : facts
            + "\nThe growth isn't in Netty's buffers. Look at the Java heap and the rest, and with tcnative at TLS engines that nobody released.";
  }

  private static long sum(List<Answer> all, String name) {
    return all.stream().mapToLong(it -> figure(it, name)).sum();
  }

  private static long figure(Answer answer, String name) {
    return answer.has(name) ? answer.number(name) : 0;
  }
}
