package io.ebb.bench.support.sizes;

import java.util.SplittableRandom;

/** A distribution of buffer sizes, each at least one byte. */
@FunctionalInterface
public interface SizePattern {
  int next(SplittableRandom random);

  /** Draws sizes beforehand, so that no measurement pays for the drawing. */
  default int[] draw(int count, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int[] sizes = new int[count];
    for (int i = 0; i < count; i++) {
      sizes[i] = next(random);
    }
    return sizes;
  }

  /** Sizes whose logarithm is normal, kept between two bounds. */
  static SizePattern logNormal(double mu, double sigma, int min, int max) {
    return random -> (int) Math.max(min, Math.min(max, Math.exp(random.nextGaussian(mu, sigma))));
  }

  /** Sizes where each doubling is as likely as the next. */
  static SizePattern logUniform(int min, int max) {
    return random -> (int) Math.round(min * Math.pow((double) max / min, random.nextDouble()));
  }

  /** Returns a mix that draws the given share of its sizes from {@code other}. */
  default SizePattern mixedWith(double share, SizePattern other) {
    return random -> random.nextDouble() < share ? other.next(random) : next(random);
  }
}
