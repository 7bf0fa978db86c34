package io.ebb.agent.command.report;

import com.google.gson.Gson;
import io.ebb.agent.command.attach.Answer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Made-up answers. A test names only the fields that matter to it. */
final class Reports {
  /** Tries to leave an element, an attribute, a script, a comment and the page's template. */
  static final String MARKUP =
      "</script></code>\"'><img src=x onerror=\"document.title='run'\"><!--<script>{{sites}}$1&lt;\\";

  private Reports() {}

  static Map<String, Object> site(Map<String, Object> fields) {
    return with(
        fields,
        """
        {"evidence":"OLD","count":1,"bytes":1024,"estimate":false,"ageMillis":6000,"stack":[],
         "trend":"STEADY","bytesPerSecond":0,"buffersPerSecond":0,"history":[],"kind":"direct",
         "grown":false,"applicationFrame":-1,"lastUse":[]}""");
  }

  static Answer answer(String allocator, Map<String, Object> fields) {
    Map<String, Object> report =
        with(
            fields,
            """
            {"tracking":"sampled","liveBuffers":1,"liveBytes":1024,"droppedRecords":0,"sites":[],
             "historyStepMillis":10000,"history":[],"handlersNamed":true,"advice":[],
             "liveStacks":[]}""");
    report.putIfAbsent("secondsToLimit", null);
    String json = new Gson().newBuilder().serializeNulls().create().toJson(report);
    return new Answer(Map.of("allocator", allocator, "json", json));
  }

  /** A growing site whose every text is {@link #MARKUP}, and a steady one. */
  static Report hostile() {
    List<String> stack = List.of("example.Shop.buy(Shop.java:7)", MARKUP);
    Map<String, Object> growing =
        site(
            Map.of(
                "trend", "GROWING",
                "bytesPerSecond", 1024,
                "history", List.of(0, 10_240, 20_480),
                "handlerName", MARKUP,
                "handlerClass", MARKUP,
                "hint", MARKUP,
                "scope", MARKUP,
                "stack", stack,
                "applicationFrame", 0,
                "lastUse", stack));
    Map<String, Object> report =
        Map.of(
            "sites",
                List.of(growing, site(Map.of("handlerName", "cache", "handlerClass", "Cache"))),
            "advice", List.of(MARKUP),
            "liveStacks", List.of(Map.of("bytes", 20_480, "stack", stack)));
    return new MergedReport(List.of(answer("io.netty#1", report))).read();
  }

  private static Map<String, Object> with(Map<String, Object> fields, String defaults) {
    Map<String, Object> all = new HashMap<>();
    Map<?, ?> parsed = new Gson().fromJson(defaults, Map.class);
    parsed.forEach((name, value) -> all.put((String) name, value));
    all.putAll(fields);
    return all;
  }
}
