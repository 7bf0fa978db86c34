package io.ebb.internal.memory.release;

import java.util.concurrent.TimeUnit;

/**
 * The most live bytes in each half second of the last three minutes. Times are nanoseconds from 0.
 *
 * <pre>
 *        ▄█
 *   ▄█   ██      ▄▄ ─── the height of the waves: the lower of two crests
 *   ██▁▁▁██▁▁▁▁▁▁██▁▁▁▁
 * </pre>
 */
final class DemandHistory {
  /** A little under half a second, so that each pass at the usual pace ends one. */
  private static final long PERIOD = TimeUnit.MILLISECONDS.toNanos(450);

  /** How long a period counts. With the time until the next pass, it makes at most 90 s. */
  private static final long MEMORY = TimeUnit.MILLISECONDS.toNanos(89_400);

  /** The longest time from one crest to the next. Jobs that run each minute fit in. */
  private static final long LONGEST_WAVE = TimeUnit.SECONDS.toNanos(91);

  /** As many as there are passes in the default delay. */
  private static final int PERIODS_OF_A_TROUGH = 4;

  private static final int PERIODS = (int) ((MEMORY + LONGEST_WAVE) / PERIOD) + 2;

  // Rings. The newest period is still open.
  private final long[] starts = new long[PERIODS];
  private final long[] most = new long[PERIODS];
  private int newest;
  private int count = 1;

  /** Notes the most live bytes since the last call. */
  void record(long now, long liveBytes) {
    most[newest] = Math.max(most[newest], liveBytes);
    if (now - starts[newest] >= PERIOD) {
      newest = (newest + 1) % PERIODS;
      count = Math.min(count + 1, PERIODS);
      starts[newest] = now;
      most[newest] = 0;
    }
  }

  void clear() {
    count = 1;
    most[newest] = 0;
  }

  private long start(int age) {
    return starts[(newest - age + PERIODS) % PERIODS];
  }

  private long most(int age) {
    return most[(newest - age + PERIODS) % PERIODS];
  }

  /** The most live bytes in the last 90 s. */
  long peak(long now) {
    long peak = 0;
    for (int age = 0; age < count && now - start(age) < MEMORY; age++) {
      peak = Math.max(peak, most(age));
    }
    return peak;
  }

  /**
   * The highest level that demand has reached, left and in the last 90 s come back to, or else
   * {@code liveBytes}.
   *
   * <p>To leave a level is to stay nearer to the lowest demand since then than to that level, for
   * so long that the delay would give its pages back. So the ups and downs of one burst aren't
   * waves.
   */
  long waveHeight(long now, long liveBytes) {
    long height = liveBytes;
    long lowestSince = liveBytes;
    for (int later = 0; later < count && now - start(later) < MEMORY; later++) {
      // The open period may have no reading yet.
      lowestSince = later == 0 ? lowestSince : Math.min(lowestSince, most(later));
      if (most(later) > height) {
        height = Math.max(height, heightWithAnEarlierCrest(later, lowestSince));
      }
    }
    return height;
  }

  private long heightWithAnEarlierCrest(int later, long lowestSince) {
    long height = 0;
    long trough = Long.MAX_VALUE;
    for (int earlier = later + 1;
        earlier < count && start(later) - start(earlier) <= LONGEST_WAVE;
        earlier++) {
      long level = Math.min(most(earlier), most(later));
      if (trough < level && trough - Math.min(trough, lowestSince) <= level - trough) {
        height = Math.max(height, level);
      }
      if (earlier - later >= PERIODS_OF_A_TROUGH) {
        long highest = 0;
        for (int age = earlier; age > earlier - PERIODS_OF_A_TROUGH; age--) {
          highest = Math.max(highest, most(age));
        }
        trough = Math.min(trough, highest);
      }
    }
    return height;
  }
}
