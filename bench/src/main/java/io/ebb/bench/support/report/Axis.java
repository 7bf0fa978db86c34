package io.ebb.bench.support.report;

/** A scale from zero to a round number, in a few round steps. */
record Axis(double step, int steps) {
  static Axis covering(double max) {
    double top = max > 0 ? max : 1;
    double power = Math.pow(10, Math.floor(Math.log10(top / 6)));
    double ratio = top / 6 / power;
    double step = power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
    return new Axis(step, (int) Math.ceil(top / step));
  }

  /** Returns how far along the axis a value is, from 0 to 1. */
  double share(double value) {
    return Math.max(0, value) / (step * steps);
  }

  String label(int tick) {
    return Table.number(tick * step, (int) Math.max(0, -Math.floor(Math.log10(step))));
  }
}
