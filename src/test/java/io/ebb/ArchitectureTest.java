package io.ebb;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.ebb.internal.netty.NettyInternals;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String INTERNAL = "io.ebb.internal.";

  /** What each package may use besides itself. docs/architecture.md has the same table. */
  private static final Map<String, String> MAY_USE =
      Map.ofEntries(
          entry("io.ebb", "agent core buffer heap leak netty os report"),
          entry("io.ebb.channel", "io.ebb"),
          entry("io.ebb.channel.internal", "io.ebb io.ebb.jmx"),
          entry("io.ebb.jmx", "io.ebb"),
          entry("io.ebb.junit", "io.ebb"),
          entry("io.ebb.micrometer", "io.ebb"),
          entry("agent", "core buffer heap leak report"),
          entry("core", "buffer guard heap leak netty os release report sampling"),
          entry("bytes", "netty os"),
          entry("buffer", "bytes guard heap leak netty os sampling"),
          entry("report", "jvm leak netty sampling"),
          entry("leak", "jvm netty sampling"),
          entry("sampling", "jvm"),
          entry("guard", "bitmap os"),
          entry("heap", "bitmap buddy jvm netty os release"),
          entry("release", "os"),
          entry("bitmap", ""),
          entry("buddy", ""),
          entry("jvm", ""),
          entry("netty", ""),
          entry("os", ""));

  private static final JavaClasses LIBRARY =
      new ClassFileImporter()
          .importUrl(EbbAllocator.class.getProtectionDomain().getCodeSource().getLocation());

  private static String fullName(String name) {
    return name.startsWith("io.") ? name : INTERNAL + name;
  }

  @Test
  void everyPackageIsInTheTable() {
    assertThat(LIBRARY.stream().map(JavaClass::getPackageName).distinct())
        .containsExactlyInAnyOrderElementsOf(
            MAY_USE.keySet().stream().map(ArchitectureTest::fullName).toList());
  }

  @Test
  void importsPointOneWay() {
    MAY_USE.forEach(
        (name, others) -> {
          String[] allowed =
              Stream.of((name + " " + others).split(" "))
                  .map(ArchitectureTest::fullName)
                  .toArray(String[]::new);
          noClasses()
              .that()
              .resideInAPackage(fullName(name))
              .should()
              .dependOnClassesThat(
                  resideInAPackage("io.ebb..").and(not(resideInAnyPackage(allowed))))
              .check(LIBRARY);
        });
  }

  @Test
  void theAlgorithmsKnowNeitherNettyNorThreads() {
    classes()
        .that()
        .resideInAnyPackage(INTERNAL + "bitmap", INTERNAL + "buddy")
        .should()
        .onlyDependOnClassesThat(
            not(resideInAnyPackage("io.netty..", "java.util.concurrent..", "java.nio..")))
        .check(LIBRARY);
  }

  @Test
  void oneClassUsesNettysInternals() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(NettyInternals.class)
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.netty.util.internal")
        .check(LIBRARY);
  }
}
