package io.ebb.bench.demo.burst;

import java.time.Duration;
import java.util.Locale;

/**
 * What happens to every server, in steps of equal length.
 *
 * @param beat the unit of time of every phase but the idle one
 */
record Story(int clients, int staying, long burstBytes, Duration beat, Duration idle) {
  static final Duration STEP = Duration.ofMillis(100);

  enum Phase {
    ECHO,
    BURST,
    LEAVE,
    IDLE;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  int steps(Phase phase) {
    Duration length =
        switch (phase) {
          case ECHO -> beat.multipliedBy(6);
          case BURST -> beat.multipliedBy(3);
          case LEAVE -> beat.multipliedBy(2);
          case IDLE -> idle;
        };
    return (int) Math.max(1, length.dividedBy(STEP));
  }

  int totalSteps() {
    int total = 0;
    for (Phase phase : Phase.values()) {
      total += steps(phase);
    }
    return total;
  }
}
