package io.ebb;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.Map.entry;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import io.ebb.internal.netty.NettyInternals;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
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
          entry("io.ebb.channel.internal", "io.ebb io.ebb.jmx"),
          entry("io.ebb.jmx", "io.ebb"),
          entry("io.ebb.junit", "io.ebb"),
          entry("io.ebb.micrometer", "io.ebb"),
          entry("agent", "buffer cache assembly leak pool report"),
          entry("control", "cache assembly leak pool report"),
          entry(
              "assembly",
              "buffer cache guard jvm leak netty os pool release report sampling space"),
          entry("bytes", "netty os"),
          entry("buffer", "bytes guard leak netty os pool sampling space"),
          entry("report", "jvm leak netty sampling"),
          entry("leak", "jvm netty sampling"),
          entry("sampling", "jvm"),
          entry("guard", "bitmap jvm os"),
          entry("pool", "cache jvm large os release small space"),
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

  /** The only classes that may know each other, and why. */
  private static final Map<Set<String>, String> PAIRS =
      Map.of(
          Set.of("EbbBuffer", "Origin"),
          "the origin works on the fields of the buffer that asks",
          Set.of("AddressRange", "Libc"),
          "each way to the C library unmaps a range in its own way",
          Set.of("BitmapChunk", "ChunkRing"),
          "a chunk is its own list node, so a free needs no Java heap",
          Set.of("EbbAllocator", "BufferScope"),
          "an allocator opens scopes, and a scope closes with its allocator",
          Set.of("AbstractEbbAllocator", "LenientAllocator"),
          "each allocator has a twin that serves its live buffers after the close",
          Set.of("Account", "Book"),
          "an account's figure is what the other accounts leave of the total");

  private static final int MOST_CLASSES_IN_A_PACKAGE = 16;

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

  /** The class that names a source file. */
  private static JavaClass outermost(JavaClass type) {
    return type.getEnclosingClass().map(ArchitectureTest::outermost).orElse(type);
  }

  private static Stream<JavaClass> files() {
    return LIBRARY.stream().filter(type -> type.isTopLevelClass() && !type.getName().contains("-"));
  }

  @Test
  void noClassesFormACycleButTheNamedPairs() {
    SliceAssignment byFile =
        new SliceAssignment() {
          @Override
          public SliceIdentifier getIdentifierOf(JavaClass type) {
            String name = outermost(type).getSimpleName();
            Set<String> group =
                PAIRS.keySet().stream()
                    .filter(pair -> pair.contains(name))
                    .findAny()
                    .orElse(Set.of(name));
            return type.getPackageName().startsWith("io.ebb")
                ? SliceIdentifier.of(new TreeSet<>(group).toString())
                : SliceIdentifier.ignore();
          }

          @Override
          public String getDescription() {
            return "source files";
          }
        };

    slices().assignedFrom(byFile).should().beFreeOfCycles().check(LIBRARY);
  }

  @Test
  void packagesAreSmallAndNoTwoClassesShareAName() {
    assertThat(files().collect(groupingBy(JavaClass::getPackageName, counting())))
        .allSatisfy(
            (name, count) ->
                assertThat(count).as(name).isLessThanOrEqualTo(MOST_CLASSES_IN_A_PACKAGE));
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
