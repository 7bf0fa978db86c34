package io.ebb.it.jvm;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.it.support.NoLeakLogged;
import io.ebb.testing.ChildJvm;
import java.util.List;

/** Runs this package's programs in the same corner of the matrix as the tests. */
final class Programs {
  private Programs() {}

  /** Returns the lines of both output streams, once the program has ended well and with no leak. */
  static List<String> run(Class<?> main, String... flags) {
    ChildJvm child =
        ChildJvm.of(main).withFlagsOfThisJvm().jvmArgs("-XX:+UseSerialGC", "-Duser.language=en");
    List<String> output = child.jvmArgs(flags).run().successfulOutput().lines().toList();
    assertThat(output).noneMatch(NoLeakLogged::isLeakReport);
    return output;
  }
}
