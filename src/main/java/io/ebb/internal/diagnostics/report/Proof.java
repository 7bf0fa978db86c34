package io.ebb.internal.diagnostics.report;

/** What is known about the buffers of a site, strongest first. */
public enum Proof {
  COLLECTED("collected without a release (proven leak)"),
  OUTLIVED_SCOPE("live after its scope closed (proven, unless it is released late)"),
  LIVE_AT_EXIT("never released"),
  OLD("still reachable and getting old (a suspect, not proof)"),
  WAITING("waiting in a queue"),
  LIVE_IN_SCOPE("live in a scope that is still open (no leak so far)");

  final String label;

  Proof(String label) {
    this.label = label;
  }

  boolean isProven() {
    return this == COLLECTED || this == OUTLIVED_SCOPE || this == LIVE_AT_EXIT;
  }
}
