package io.ebb.bench.demo.soak;

import static io.ebb.bench.support.sizes.SizePattern.logUniform;

import io.ebb.bench.support.loopback.Payloads;
import io.ebb.bench.support.sizes.SizePattern;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Message sizes from every tier, with one band in favour at a time, so that memory freed by one
 * size is wanted next by another.
 */
final class ShiftingSizes {
  private static final int FAVOUR = 25;

  private record Band(SizePattern sizes, int weight) {}

  private final List<Band> bands;
  private final SplittableRandom random;
  private int favoured;

  ShiftingSizes(SizePattern traffic, SplittableRandom random) {
    this.random = random;
    bands =
        List.of(
            new Band(traffic, 1000),
            new Band(logUniform(1, 4 << 10), 1000),
            new Band(logUniform(4 << 10, 64 << 10), 400),
            new Band(logUniform(64 << 10, 256 << 10), 40),
            new Band(logUniform(256 << 10, 4 << 20), 4),
            new Band(logUniform(4 << 20, Payloads.MAX_SIZE), 1));
  }

  void shift() {
    favoured = (favoured + 1 + random.nextInt(bands.size() - 1)) % bands.size();
  }

  int next() {
    int total = 0;
    for (int band = 0; band < bands.size(); band++) {
      total += weight(band);
    }
    int band = 0;
    for (int rest = random.nextInt(total); rest >= weight(band); band++) {
      rest -= weight(band);
    }
    return bands.get(band).sizes().next(random);
  }

  private int weight(int band) {
    return bands.get(band).weight() * (band == favoured ? FAVOUR : 1);
  }
}
