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
        "Allocation count by size, March\n16,3000\n2048,1000\n",
        "March, buffer sizes\n16,3000\n2048,1000\n",
        "count,host,size\n3000,a,16\n1000,b,2048\n",
        "\"size\",\"count\"\n\"16\",\"3,000\"\n\"2,048\",\"1,000.00\"\n",
        "size;count\n16,0;3E+03\n2048,00;1000\n",
        "size,count,,\n16,1000,,\n# later\nsize,count,,\n16,2000\n2048,1000\n99,0\n0,5\n",
      })
  void readsTheSameHistogramHoweverItIsLaidOut(String text) throws IOException {
    assertThat(read(text, UTF_8)).hasToString(EXPECTED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "freq,size",
        "requests,bytes",
        "count,bucket",
        "Anzahl,Size",
        "count,Taille",
        "n,len",
        "num_requests,requestSize",
        "hits,byte_count",
        "bucket_count,bucket_size",
        "# count,size",
        "Number of allocations,Size class",
        "count(*),x",
        "Buffer sizes, allocation counts\ncount,size"
      })
  void oneKnownNameSettlesBothColumns(String header) throws IOException {
    assertThat(read(header + "\n3000,16\n1000,2048\n", UTF_8)).hasToString(EXPECTED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Size (KB),Count\n0.015625,3000\n2,1000",
        "size_kb,count\n0.0156,3000\n2,1000",
        "count;sizeKiB\n3000;0,0156\n1000;2",
        "size in kilobytes,Anzahl\n16 B,3000\n2,1000",
        "sizekb,count\n0.0156,3000\n2,1000",
        "KB,requests\n0.0156,3000\n2,1000",
        "Size [MiB]\tCount\n0.00001526\t3000\n0.001953125\t1000",
        "Size (KB) Count\n0.0156 3000\n2 1000",
        "size,count\n16B,3000\n2K,1000",
        "16 bytes,3000\n2 KiB,1000",
        "Buffer size   Count\n16 B   3000\n2.0 kB   1000"
      })
  void aUnitAppliesFromTheHeaderOrTheCell(String text) throws IOException {
    assertThat(read(text, UTF_8)).hasToString(EXPECTED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "total_bytes,size,count\n48000,16,3000\n2048000,2048,1000",
        "size,cumulative_count,count\n16,3000,3000\n2048,4000,1000",
        "bytes,size,count\n48000,16,3000\n2048000,2048,1000",
        "total_kb,buffer_size,error_count,count\n47,16,1,3000\n2000,2048,1,1000",
        "bucket,max_size,cum_freq,freq\n1,16,3000,3000\n2,2048,4000,1000",
        "size,count (%),count\n16,75,3000\n2048,25,1000",
        "total_bytes size count\n48000 16 3000\n2048000 2048 1000"
      })
  void theMostExactNameWins(String text) throws IOException {
    assertThat(read(text, UTF_8)).hasToString(EXPECTED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "size,count\n16,3000\n2048,1000\nTotal,4000",
        "count,size\n3000,16\n1000,2048\n4000,Grand total:",
        "host,size,count\nall,16,3000\nb,2048,1000\nSUM,2064,4000",
        "size,count\n16,3000\n2048,1000\nNULL,4000",
        "Buffer sizes\n16 3000\n2048 1000\ntotal 4000",
        " size | count \n------+-------\n   16 |  3000\n 2048 |  1000\n(2 rows)\n\nTime: 0.4 ms",
        "+----+------+\n| c | size |\n+----+------+\n| 3000 | 16 |\n| 1000 | 2048 |\n+----+------+\n2 rows in set (0.00 sec)",
        "\u250c\u2500\u252c\u2500\u2510\n\u2502 size \u2502 count \u2502\n\u2502 16 \u2502 3000 \u2502\n\u2502 2048 \u2502 1000 \u2502\n\u2514\u2500\u2534\u2500\u2518"
      })
  void totalsAndTheFramesOfDatabaseShellsAreSkipped(String text) throws IOException {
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
        arguments("size,count\n16,5\nOther,5\n", "line 3: the size 'Other' is not a number"),
        arguments("size,count\n16,5\n,7\n", "line 3: the size is missing"),
        arguments("size,cumulative_count\n16,5\n", "line 1: no column is the count"),
        arguments("size,total_bytes\n16,80\n", "line 1: no column is the count"),
        arguments("le,count\n16,5\n", "line 1: no column is the size"),
        arguments("total_bytes,count\n80,5\n", "line 1: no column is the size"),
        arguments("Size (bits),count\n128,5\n", "line 1: no column is the size"),
        arguments("min_size,max_size,count\n8,16,5\n", "line 1: both 'min_size' and 'max_size'"),
        arguments("size_mb,count\n300,5\n", "line 2: the size '300' is over the limit"),
        arguments("size,count\n1.5B,5\n", "line 2: the size '1.5B' is not a whole number"),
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
