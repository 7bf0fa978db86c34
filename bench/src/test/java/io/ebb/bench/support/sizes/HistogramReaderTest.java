package io.ebb.bench.support.sizes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.ebb.bench.support.input.BenchException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class HistogramReaderTest {
  private static final String EXPECTED =
      "4,000 allocations of 2 sizes, from 16 to 2,048 B, mean 524.0 B";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "size,count\n16,3000\n2048,1000\n",
        "16,3000\n2048,1000",
        "size;count\r\n16;3000\r\n2048;1000\r\n",
        "size\tcount\r16\t3000\r2048\t1000\r",
        "size   count\n  16    3000\n2048    1000\n",
        "| size | count |\n| --- | ---: |\n| 16 | 3000 |\n| 2048 | 1000 |\n",
        "Size and count by hour\n\nSize (bytes), Count\n16, 3000\n\n,\n2048, 1000\n",
        "2026 traffic, gateway\nsize,count\n16,3000\n2048,1000\n",
        "sep=;\nTaille;Nombre\n16;3\u00a0000\n2 048;1'000\n",
        "count,host,size\n3000,a,16\n1000,b,2048\n",
        "\"size\",\"count\"\n\"16\",\"3,000\"\n\"2,048\",\"1,000.00\"\n",
        "size;count\n16,0;3E+03\n2048,00;1000\n",
        "size,count,,\n16,1000,,\n# later\nsize,count,,\n16,2000\n2048,1000\n99,0\n0,5\n",
      })
  void readsTheSameHistogramHoweverItIsLaidOut(String text) throws IOException {
    assertThat(read(text, UTF_8)).hasToString(EXPECTED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void readsUnicodeWithAndWithoutAByteOrderMark(String name) throws IOException {
    Charset charset = Charset.forName(name);
    assertThat(read("16,3000\n2048,1000\n", charset)).hasToString(EXPECTED);
    assertThat(read("\uFEFF16,3000\n2048,1000\n", charset)).hasToString(EXPECTED);
  }

  @Test
  void readsACodePage() throws IOException {
    String text = "Gr\u00f6\u00dfe;Anzahl\n16;3\u00a0000\n2048;1000\n";
    assertThat(read(text, Charset.forName("windows-1252"))).hasToString(EXPECTED);
  }

  static Stream<Arguments> badFiles() {
    return Stream.of(
        arguments("size,count\n\n16,many\n", "line 3: the count 'many' is not a number"),
        arguments("16x,5\n32,5\n", "line 1: the size '16x' is not a number"),
        arguments("x16,5\n32,5\n", "line 1: the size 'x16' is not a number"),
        arguments("size,count\n16,5\nTotal,5\n", "line 3: the size 'Total' is not a number"),
        arguments("size,count\n#N/A,5\n16,5\n", "line 2: the size '#N/A' is not a number"),
        arguments("size,count\n16\n", "line 2: the count is missing"),
        arguments("size,count\n-16,5\n", "line 2: the size '-16' is negative"),
        arguments("size,count\n16,0.5\n", "line 2: the count '0.5' is not a whole number"),
        arguments("size;count\n16;1.000\n", "line 2: the count '1.000' could hold a decimal mark"),
        arguments("size,count\n16,3,000\n", "line 2: it has 3 columns, not 2"),
        arguments("size,count\n\"16,5\n", "line 2: a quote is out of place"),
        arguments("size,count\n9999999999,5\n", "line 2: the size '9999999999' is over the limit"),
        arguments("size,count\n16,0\n", "has no row"),
        arguments("", "has no row"),
        arguments("PK\3\4\0\0", "is not text"));
  }

  @ParameterizedTest
  @MethodSource("badFiles")
  void namesTheLineAndTheCause(String text, String message) {
    assertThatThrownBy(() -> read(text, UTF_8))
        .isInstanceOf(BenchException.class)
        .hasMessageContaining(message);
  }

  @Test
  void drawsEachSizeInProportionToItsCount() throws IOException {
    int[] sizes = read("16,3\n2048,1\n", UTF_8).draw(10_000, 1);
    assertThat(sizes).containsOnly(16, 2048);
    assertThat(IntStream.of(sizes).filter(size -> size == 16).count()).isBetween(7300L, 7700L);
  }

  private Histogram read(String text, Charset charset) throws IOException {
    return HistogramReader.read(Files.write(folder.resolve("sizes.csv"), text.getBytes(charset)));
  }
}
