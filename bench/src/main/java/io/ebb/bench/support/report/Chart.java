package io.ebb.bench.support.report;

/** A picture of some results. */
public interface Chart {
  /** Returns a whole SVG document. */
  String toSvg();
}
