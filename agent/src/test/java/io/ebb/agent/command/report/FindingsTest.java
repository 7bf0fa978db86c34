package io.ebb.agent.command.report;

import static io.ebb.agent.command.report.Reports.MARKUP;
import static io.ebb.agent.command.report.Reports.answer;
import static io.ebb.agent.command.report.Reports.site;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.agent.command.attach.Answer;
import java.time.ZonedDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Faults, references and backlogs, from the allocators' JSON to the page. */
class FindingsTest {
  private static String page(Answer... answers) {
    Report report = new MergedReport(List.of(answers)).read();
    return Page.of(report, "shop", ZonedDateTime.parse("2026-01-02T03:04:05Z"));
  }

  private static Map<String, Object> fault(int count, String text) {
    return Map.of(
        "count", count,
        "error", text,
        "thread", text,
        "usedAt", List.of(text),
        "allocatedAt", List.of(text),
        "releasedAt", List.of("io.netty.util.ReferenceCountUtil.release(X.java:1)", text),
        "releasedBy", text,
        "releasedInHandler", text,
        "secondsBetween", 0.25);
  }

  private static Map<String, Object> backlog(int bytes, String text) {
    return Map.of(
        "remoteAddress", text,
        "localAddress", text,
        "bytes", bytes,
        "allocatedAt", List.of(text),
        "writtenAt", List.of(text),
        "line", text,
        "advice", text);
  }

  private static Map<String, Object> backlogs(Map<String, Object> only) {
    return Map.of("backlogs", List.of(only), "backlogCount", 1, "backlogBytes", only.get("bytes"));
  }

  @Test
  void mergesTheFaultsOfAllAllocatorsEvenIfOneIsOlder() {
    Map<String, Object> bare = Map.of("count", 9, "error", "refCnt: 0", "usedAt", List.of());

    assertThat(
            page(
                answer("older", Map.of()),
                answer("one", Map.of("faults", List.of(fault(2, "Audit.read")))),
                answer("other", Map.of("faults", List.of(bare)))))
        .containsSubsequence("<h1>Buffers were used after", "9 times", "2 times", "0.250 s")
        .contains("<dt>Released at</dt><dd><code>Audit.read");
  }

  @Test
  void mergesTheBacklogsLargestFirst() {
    assertThat(
            page(
                answer("one", backlogs(backlog(1024, "near"))),
                answer("older", Map.of()),
                answer("other", backlogs(backlog(2048, "far")))))
        .containsSubsequence("slow peers", "3.0 KiB in 2 connections", "for far", "for near");
  }

  @Test
  void foldsBacklogsAwayUnlessOneNeedsAdvice() {
    Map<String, Object> bounded = new HashMap<>(backlog(1024, "near"));
    bounded.remove("advice");
    String folded = "<details><summary>1.0 KiB in 1 connection";

    assertThat(page(answer("one", backlogs(bounded)))).containsSubsequence(folded, "for near");
    assertThat(page(answer("one", backlogs(backlog(1024, "near"))))).doesNotContain(folded);
  }

  @Test
  void marksOnlyTheCallWithNoPartner() {
    List<Object> references =
        List.of(
            Map.of("call", "release", "line", "Orders.read", "count", 3, "unmatched", false),
            Map.of("call", "retain", "line", "Audit.read", "count", 4, "unmatched", true));
    Map<String, Object> site = site(Map.of("references", references, "pinning", "16 B pin 1 KiB"));

    assertThat(page(answer("one", Map.of("sites", List.of(site)))))
        .containsSubsequence("16 B pin", "3 releases", "4 retains", "Audit.read", "has no partner")
        .containsOnlyOnce("has no partner");
  }

  @Test
  void foreignTextInAFindingOpensNoElement() {
    Map<String, Object> reference = Map.of("call", MARKUP, "line", MARKUP, "count", 1);
    Map<String, Object> site = site(Map.of("references", List.of(reference), "pinning", MARKUP));

    assertThat(
            page(
                answer("one", Map.of("faults", List.of(fault(1, MARKUP)), "sites", List.of(site))),
                answer("other", backlogs(backlog(1, MARKUP)))))
        .doesNotContain("<img", "<script", "</script", "<!--")
        .contains("&lt;img src=x");
  }
}
