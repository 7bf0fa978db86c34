package io.ebb.internal.leak;

/** What is known about the buffers of a site, and what follows from it. */
public enum Proof {
  COLLECTED(
      "collected without a release (proven leak)",
      "Release the buffer on every path through its last handler, exceptions included."),
  OUTLIVED_SCOPE(
      "live after its scope closed (proven, unless it is released late)",
      "Release the buffer before the scope closes, or allocate it outside the scope."),
  OLD(
      "still reachable and getting old (a suspect, not proof)",
      "Take a second report. If an old site's count has grown, drain and release what holds it."),
  LIVE_IN_SCOPE(
      "live in a scope that is still open (no leak so far)",
      "Close the scope when its work is done, and take the report again.");

  final String label;
  final String advice;

  Proof(String label, String advice) {
    this.label = label;
    this.advice = advice;
  }
}
