package io.ebb.leaks;

import io.ebb.Rig;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;

/** A server with no leak, on a fake clock: requests, a bounded cache, and slow readers. */
final class SteadyLoad implements AutoCloseable {
  private static final int READERS = 4;
  private static final int CACHE_ENTRIES = 4000;

  private final Rig rig;
  private final SplittableRandom random;
  private final int secondsToFill;
  private final List<ByteBuf> cache = new ArrayList<>();
  private final List<Queue<ByteBuf>> backlogs = new ArrayList<>();
  private final int[] stalledFor = new int[READERS];
  private int second;
  private int entriesMade;

  SteadyLoad(Rig rig, int seed, Duration timeToFill) {
    this.rig = rig;
    random = new SplittableRandom(seed);
    secondsToFill = (int) timeToFill.toSeconds();
    for (int i = 0; i < READERS; i++) {
      backlogs.add(new ArrayDeque<>());
    }
  }

  void runOneSecond() {
    for (int i = 0; i < 20; i++) {
      rig.allocator.buffer(random.nextInt(64, 4096)).release();
    }
    second++;
    for (; entriesMade < second * CACHE_ENTRIES / secondsToFill; entriesMade++) {
      fillCache();
    }
    for (int reader = 0; reader < READERS; reader++) {
      writeToSlowReader(reader);
    }
    rig.os().advance(Duration.ofSeconds(1));
    rig.leaks().pass();
  }

  private void fillCache() {
    ByteBuf entry = rig.allocator.buffer(random.nextInt(1024, 16_384));
    if (cache.size() < CACHE_ENTRIES) {
      cache.add(entry);
    } else {
      cache.set(random.nextInt(CACHE_ENTRIES), entry).release();
    }
  }

  /** Each reader stalls for up to three minutes, and then catches up. */
  private void writeToSlowReader(int reader) {
    Queue<ByteBuf> backlog = backlogs.get(reader);
    backlog.add(rig.allocator.buffer(32 * 1024));
    if (--stalledFor[reader] < 0) {
      backlog.forEach(ByteBuf::release);
      backlog.clear();
      stalledFor[reader] = random.nextInt(180);
    }
  }

  @Override
  public void close() {
    cache.forEach(ByteBuf::release);
    backlogs.forEach(backlog -> backlog.forEach(ByteBuf::release));
  }
}
