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

  private static final String BASE = " jvm names netty os";
  private static final String MEMORY = " memory.buffer memory.cache memory.pool memory.space";
  private static final String LEAKS = " diagnostics.leak diagnostics.report";

  /** What each package may use besides itself. */
  private static final Map<String, String> MAY_USE =
      Map.ofEntries(
          entry(
              "io.ebb",
              "io.ebb.internal agent control settings memory.release diagnostics"
                  + " diagnostics.backlog diagnostics.guard diagnostics.process"
                  + (MEMORY + LEAKS + BASE)),
          entry("io.ebb.channel", "io.ebb"),
          entry("io.ebb.channel.internal", "io.ebb io.ebb.jmx names os"),
          entry("io.ebb.jmx", "io.ebb"),
          entry("io.ebb.junit", "io.ebb"),
          entry("io.ebb.micrometer", "io.ebb"),
          entry("agent", "io.ebb.internal" + MEMORY + BASE),
          entry(
              "control",
              "io.ebb.internal diagnostics diagnostics.backlog diagnostics.process"
                  + (MEMORY + LEAKS + BASE)),
          entry("guard", "diagnostics.guard"),
          entry(
              "io.ebb.internal",
              "settings diagnostics diagnostics.guard diagnostics.leak memory.release"
                  + (MEMORY + BASE)),
          entry(
              "diagnostics",
              "settings diagnostics.backlog diagnostics.guard diagnostics.process"
                  + (MEMORY + LEAKS + BASE)),
          entry("settings", "diagnostics.leak memory.release jvm"),
          entry("diagnostics.backlog", "memory.buffer" + LEAKS + BASE),
          entry("diagnostics.process", "diagnostics.leak" + BASE),
          entry("diagnostics.report", "diagnostics.leak" + BASE),
          entry("diagnostics.leak", "memory.buffer" + BASE),
          entry("diagnostics.guard", "memory.bitmap memory.buffer memory.space" + BASE),
          entry("memory.buffer", layers("pool release cache heap small large space")),
          entry("memory.pool", layers("release cache heap small large space")),
          entry("memory.release", layers("cache heap small large space page")),
          entry("memory.cache", layers("heap small large space")),
          entry("memory.heap", layers("small")),
          entry("memory.small", layers("large space bitmap page")),
          entry("memory.large", layers("space buddy page")),
          entry("memory.space", layers("page")),
          entry("memory", ""),
          entry("memory.page", ""),
          entry("memory.bitmap", ""),
          entry("memory.buddy", ""),
          entry("jvm", ""),
          entry("names", ""),
          entry("netty", ""),
          entry("os", ""));

  private static final JavaClasses LIBRARY =
      new ClassFileImporter()
          .importUrl(EbbAllocator.class.getProtectionDomain().getCodeSource().getLocation());

  private static String layers(String names) {
    return names.replaceAll("\\w+", "memory.$0") + BASE;
  }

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
  void theMemoryWingKnowsNothingOfTheOther() {
    noClasses()
        .that()
        .resideInAPackage(INTERNAL + "memory..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(INTERNAL + "diagnostics..", INTERNAL + "agent", INTERNAL + "settings")
        .orShould()
        .dependOnClassesThat()
        .haveNameMatching(".*Leak.*")
        .check(LIBRARY);
  }

  @Test
  void noTwoClassesShareAName() {
    assertThat(LIBRARY.stream().map(JavaClass::getSimpleName))
        .filteredOn(name -> !name.isEmpty() && !name.endsWith("-info"))
        .doesNotHaveDuplicates();
  }

  @Test
  void theAlgorithmsKnowNeitherNettyNorThreads() {
    classes()
        .that()
        .resideInAnyPackage(INTERNAL + "memory.bitmap", INTERNAL + "memory.buddy")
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
