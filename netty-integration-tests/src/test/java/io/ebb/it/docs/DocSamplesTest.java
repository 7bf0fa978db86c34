package io.ebb.it.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Holds each Java block of the manual to a test source, which the build compiles and runs. */
class DocSamplesTest {
  private static final Path ROOT = Path.of("..");
  private static final Pattern JAVA_BLOCK = Pattern.compile("(?ms)^ *```java *$(.*?)^ *```");
  private static final Pattern IMPORT = Pattern.compile("(?m)^ *import .*;$");
  private static final Pattern OMISSION = Pattern.compile("(?m)^ *// \\.\\.\\.$");

  @TestFactory
  Stream<DynamicTest> everySampleStandsInATestSource() throws IOException {
    List<String> sources = new ArrayList<>();
    for (String tests : List.of("src/test", "netty-integration-tests/src/test", "bench/src/test")) {
      for (Path source : filesUnder(tests, ".java")) {
        sources.add(squeeze(Files.readString(source)));
      }
    }
    List<Path> pages = new ArrayList<>(filesUnder("docs", ".md"));
    pages.add(ROOT.resolve("README.md"));

    List<DynamicTest> tests = new ArrayList<>();
    for (Path page : pages) {
      Matcher block = JAVA_BLOCK.matcher(Files.readString(page));
      while (block.find()) {
        String sample = block.group(1);
        tests.add(
            DynamicTest.dynamicTest(
                page.getFileName().toString(),
                () ->
                    assertThat(sources.stream().anyMatch(source -> contains(source, sample)))
                        .withFailMessage(
                            "No test runs this sample of %s (see CONTRIBUTING.md):%s", page, sample)
                        .isTrue()));
      }
    }
    assertThat(tests).isNotEmpty();
    return tests.stream();
  }

  @Test
  void layoutImportsAndOmissionsAreIgnoredButNothingElse() {
    String source = squeeze("open(1);\n use();\n close();");

    assertThat(contains(source, "import a.B;\nopen( 1 );\n  // ...\nclose();")).isTrue();
    assertThat(contains(source, "open(2);")).isFalse();
    assertThat(contains(source, "open(1);\nclose();")).isFalse();
    assertThat(contains(source, "close();\n// ...\nopen(1);")).isFalse();
  }

  private static boolean contains(String source, String sample) {
    int from = 0;
    for (String part : OMISSION.split(IMPORT.matcher(sample).replaceAll(""), -1)) {
      String code = squeeze(part);
      int at = source.indexOf(code, from);
      if (at < 0) {
        return false;
      }
      from = at + code.length();
    }
    return true;
  }

  private static String squeeze(String code) {
    return code.replaceAll("\\s+", "");
  }

  private static List<Path> filesUnder(String folder, String suffix) throws IOException {
    try (Stream<Path> files = Files.walk(ROOT.resolve(folder))) {
      return files.filter(file -> file.toString().endsWith(suffix)).sorted().toList();
    }
  }
}
