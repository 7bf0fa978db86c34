package io.ebb.agent.command.report;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.ebb.agent.command.attach.Answer;
import io.ebb.internal.names.SharedNames;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The leak reports of a process's allocators as one, in the shape of a single allocator's. It works
 * on the JSON, so that the fields of a newer Ebb pass through.
 */
public final class MergedReport {
  private static final Gson GSON =
      new GsonBuilder().serializeNulls().disableHtmlEscaping().create();
  private static final Pattern NOT_ASCII = Pattern.compile("[^ -~]");
  private static final List<String> LEVELS = List.of("off", "sampled", "all");

  /** As in one report: growing sites by their rate, then proven ones, then by bytes. */
  private static final Comparator<Report.Site> RANK =
      Comparator.comparing(Report.Site::isGrowing)
          .thenComparingDouble(site -> site.isGrowing() ? site.bytesPerSecond() : 0)
          .thenComparing(Report.Site::isProven)
          .thenComparingLong(Report.Site::bytes)
          .reversed();

  private final JsonObject merged;

  public MergedReport(List<Answer> answers) {
    merged = parse(answers.get(0));
    answers.stream().skip(1).map(MergedReport::parse).forEach(this::add);
  }

  private static JsonObject parse(Answer answer) {
    JsonObject report = JsonParser.parseString(answer.raw(SharedNames.JSON)).getAsJsonObject();
    for (JsonElement site : report.getAsJsonArray("sites")) {
      site.getAsJsonObject().addProperty("allocator", answer.allocator());
    }
    // An older Ebb has none of these.
    for (String name : List.of("faults", "backlogs")) {
      if (!report.has(name)) {
        report.add(name, new JsonArray());
      }
      report
          .getAsJsonArray(name)
          .forEach(it -> it.getAsJsonObject().addProperty("allocator", answer.allocator()));
    }
    for (String name : List.of("backlogCount", "backlogBytes")) {
      if (!report.has(name)) {
        report.addProperty(name, 0);
      }
    }
    return report;
  }

  /** How much the report's first finding matters. The worst report's verdict stands for all. */
  private static int harmOf(JsonObject json) {
    Report report = GSON.fromJson(json, Report.class);
    int ofSites =
        report.sites().stream()
            .mapToInt(site -> site.isGrowing() ? 3 : site.isProven() ? 2 : site.folded() ? 0 : 1)
            .max()
            .orElse(0);
    return report.faults().isEmpty() ? ofSites : 4;
  }

  private void add(JsonObject other) {
    if (harmOf(other) > harmOf(merged)) {
      merged.add("verdict", other.get("verdict"));
    }
    for (String name :
        List.of("liveBuffers", "liveBytes", "droppedRecords", "backlogCount", "backlogBytes")) {
      merged.addProperty(name, merged.get(name).getAsLong() + other.get(name).getAsLong());
    }
    keepLeast("tracking", other, Comparator.comparing(it -> LEVELS.indexOf(it.getAsString())));
    keepLeast("handlersNamed", other, Comparator.comparing(JsonElement::getAsBoolean));
    keepLeast(
        "secondsToLimit",
        other,
        Comparator.comparing(it -> it.isJsonNull() ? Double.MAX_VALUE : it.getAsDouble()));
    merged.add("history", sum(merged.getAsJsonArray("history"), other.getAsJsonArray("history")));
    merged.getAsJsonArray("liveStacks").addAll(other.getAsJsonArray("liveStacks"));
    join("faults", other, "count");
    join("backlogs", other, "bytes");

    JsonArray advice = merged.getAsJsonArray("advice");
    for (JsonElement sentence : other.getAsJsonArray("advice")) {
      if (!advice.contains(sentence)) {
        advice.add(sentence);
      }
    }
    JsonArray sites = merged.getAsJsonArray("sites");
    sites.addAll(other.getAsJsonArray("sites"));
    List<JsonElement> ranked =
        sites.asList().stream()
            .sorted(Comparator.comparing(site -> GSON.fromJson(site, Report.Site.class), RANK))
            .toList();
    merged.add("sites", GSON.toJsonTree(ranked));
  }

  private void join(String name, JsonObject other, String largestFirst) {
    JsonArray all = merged.getAsJsonArray(name);
    all.addAll(other.getAsJsonArray(name));
    List<JsonElement> ranked =
        all.asList().stream()
            .sorted(Comparator.comparing(it -> -it.getAsJsonObject().get(largestFirst).getAsLong()))
            .toList();
    merged.add(name, GSON.toJsonTree(ranked));
  }

  private void keepLeast(String name, JsonObject other, Comparator<JsonElement> order) {
    if (order.compare(other.get(name), merged.get(name)) < 0) {
      merged.add(name, other.get(name));
    }
  }

  /** Histories end at the same moment, and may have begun at different ones. */
  private static JsonArray sum(JsonArray one, JsonArray other) {
    JsonArray sum = new JsonArray();
    for (int back = Math.max(one.size(), other.size()); back > 0; back--) {
      sum.add(fromEnd(one, back) + fromEnd(other, back));
    }
    return sum;
  }

  private static long fromEnd(JsonArray history, int back) {
    return back > history.size() ? 0 : history.get(history.size() - back).getAsLong();
  }

  public Report read() {
    return GSON.fromJson(merged, Report.class);
  }

  /** In ASCII, which no locale can garble. */
  public String toJson() {
    return NOT_ASCII.matcher(GSON.toJson(merged)).replaceAll(match -> Text.spell(match.group()));
  }
}
