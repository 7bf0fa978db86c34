package io.ebb.agent.programs;

import com.carrotsearch.randomizedtesting.RandomizedRunner;
import io.netty.buffer.PooledByteBufAllocator;
import org.junit.Test;
import org.junit.runner.RunWith;

/**
 * A suite whose runner fails it if it leaves a thread behind, as Lucene's and Elasticsearch's do.
 */
@RunWith(RandomizedRunner.class)
public class RandomizedSuite {
  @Test
  public void allocatesAndReleases() {
    PooledByteBufAllocator.DEFAULT.directBuffer(100).release();
  }
}
