package io.ebb.jcstress;

import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.openjdk.jcstress.JCStress;
import org.openjdk.jcstress.Options;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.infra.collectors.DiskReadCollector;
import org.openjdk.jcstress.infra.collectors.InProcessCollector;
import org.openjdk.jcstress.infra.collectors.TestResult;

/**
 * Runs jcstress, and then fails if a test that can tell never saw its race. jcstress itself can
 * forbid an outcome, but can't require one.
 */
public final class Races {
  private Races() {}

  public static void main(String[] args) throws Exception {
    Options options = new Options(args);
    if (!options.parse()) {
      System.exit(1);
    }
    new JCStress(options).run();

    InProcessCollector results = new InProcessCollector();
    DiskReadCollector file = new DiskReadCollector(options.getResultFile(), results);
    file.dump();
    file.close();
    Map<String, Long> raced = new TreeMap<>();
    for (TestResult result : results.getTestResults()) {
      if (canTell(Class.forName(result.getName()))) {
        raced.merge(result.getName(), result.getCount(Subject.RACED), Long::sum);
      }
    }
    raced.forEach(
        (test, samples) -> System.out.println(test + " raced in " + samples + " samples"));
    if (raced.containsValue(0L)) {
      throw new AssertionError("A race never took place, so its test shows nothing: " + raced);
    }
  }

  private static boolean canTell(Class<?> test) {
    return Stream.of(test.getAnnotationsByType(Outcome.class))
        .flatMap(outcome -> Stream.of(outcome.id()))
        .anyMatch(Subject.RACED::equals);
  }
}
