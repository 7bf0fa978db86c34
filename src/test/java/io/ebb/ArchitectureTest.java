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

  /** What each package may use besides itself. */
  private static final Map<String, String> MAY_USE =
      Map.ofEntries(
          entry(
              "io.ebb",
              "agent control assembly buffer cache jvm leak netty os pool release report"),
          entry("io.ebb.channel", "io.ebb"),
          entry("io.ebb.channel.internal", "io.ebb io.ebb.jmx agent"),
          entry("io.ebb.jmx", "io.ebb"),
          entry("io.ebb.junit", "io.ebb"),
          entry("io.ebb.micrometer", "io.ebb"),
          entry("agent", "buffer cache assembly jvm pool report"),
          entry("control", "agent cache assembly leak pool report"),
          entry("assembly", "buffer cache guard jvm leak netty os pool release report space"),
          entry("buffer", "guard jvm leak netty os pool space"),
          entry("report", "jvm leak netty"),
          entry("leak", "jvm netty"),
          entry("guard", "bitmap jvm os space"),
          entry("pool", "cache jvm large leak os release small space"),
          entry("release", "cache jvm large netty os page small space"),
          entry("cache", "jvm netty small space"),
          entry("small", "bitmap jvm large page space"),
          entry("large", "buddy jvm os page space"),
          entry("space", "jvm netty os page"),
          entry("page", ""),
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
  void noTwoClassesShareAName() {
    assertThat(LIBRARY.stream().map(JavaClass::getSimpleName))
        .filteredOn(name -> !name.isEmpty() && !name.endsWith("-info"))
        .doesNotHaveDuplicates();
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
