package io.ebb.bench.support.report;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonNull;
import com.google.gson.JsonPrimitive;
import com.google.gson.JsonSerializer;
import io.ebb.bench.support.input.BenchException;
import io.netty.util.Version;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Where a part reports: results to the terminal and a folder, progress to standard error. */
public final class Output {
  // JSON has no NaN, which stands for a missing figure here.
  private static final JsonSerializer<Double> FINITE_OR_NULL =
      (value, type, context) ->
          Double.isFinite(value) ? new JsonPrimitive(value) : JsonNull.INSTANCE;
  private static final Gson JSON =
      new GsonBuilder()
          .setPrettyPrinting()
          .disableHtmlEscaping()
          .registerTypeAdapter(Double.class, FINITE_OR_NULL)
          .registerTypeAdapter(double.class, FINITE_OR_NULL)
          .create();

  record Setup(String java, String netty, String os, int cores, List<String> jvmArgs) {}

  record Document(Setup setup, Object results) {}

  private final Path folder;
  private final PrintWriter out;
  private final PrintWriter err;
  private final Setup setup;

  /** Creates the folder at once, so that a bad one fails before the run and not after it. */
  public Output(Path folder, PrintWriter out, PrintWriter err, List<String> jvmArgs) {
    this.folder = folder;
    this.out = out;
    this.err = err;
    Version netty = Version.identify().get("netty-buffer");
    setup =
        new Setup(
            Runtime.version().toString(),
            netty == null ? "unknown" : netty.artifactVersion(),
            System.getProperty("os.name") + " " + System.getProperty("os.arch"),
            Runtime.getRuntime().availableProcessors(),
            List.copyOf(jvmArgs));
    try {
      Files.createDirectories(folder);
    } catch (IOException e) {
      throw new BenchException("can't create " + folder + " (" + e + "). Change --out.", e);
    }
  }

  public Path file(String name) {
    return folder.resolve(name);
  }

  public void progress(String line) {
    err.println(line);
    err.flush();
  }

  public void print(String text) {
    out.println(text);
    out.flush();
  }

  /** Prints the tables, and saves them as {@code name.md}. */
  public void tables(String name, Table... tables) {
    String text =
        Stream.of(tables).map(Table::toString).collect(Collectors.joining("\n"))
            + "\nJava %s, Netty %s, %s, %d cores.\n"
                .formatted(setup.java(), setup.netty(), setup.os(), setup.cores());
    print("\n" + text);
    save(name + ".md", text);
  }

  /** Saves the results and the set-up as {@code name.json}. */
  public void json(String name, Object results) {
    save(name + ".json", JSON.toJson(new Document(setup, results)) + "\n");
  }

  /** Saves a chart as {@code name.svg}. */
  public void chart(String name, Chart chart) {
    save(name + ".svg", chart.toSvg());
  }

  /** Saves any other text. */
  public void save(String name, String text) {
    try {
      progress("wrote " + Files.writeString(file(name), text));
    } catch (IOException e) {
      throw new BenchException("can't write " + file(name) + " (" + e + "). Change --out.", e);
    }
  }
}
