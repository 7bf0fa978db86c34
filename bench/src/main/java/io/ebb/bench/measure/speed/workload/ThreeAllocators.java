package io.ebb.bench.measure.speed.workload;

import io.ebb.bench.support.harness.Allocators;
import io.ebb.bench.support.harness.Churn;
import io.ebb.bench.support.sizes.SizePattern;
import io.netty.buffer.ByteBufAllocator;

/**
 * Churns on three allocators of one kind in turn, as a server with two clients does. With the
 * system property {@code allocators=1}, one allocator does the same work.
 */
public final class ThreeAllocators implements Workload {
  private static final int LIVE_ON_EACH = 128;

  private final Churn[] churns = new Churn[3];
  private int turn;

  public ThreeAllocators(ByteBufAllocator first, SizePattern sizes, long seed) {
    int allocators = Integer.getInteger("allocators", churns.length);
    for (int i = 0; i < churns.length; i++) {
      ByteBufAllocator allocator = i == 0 || i >= allocators ? first : Allocators.another(first);
      churns[i] = new Churn(allocator, false, sizes, LIVE_ON_EACH, seed + i);
    }
  }

  @Override
  public void run() {
    turn = turn + 1 == churns.length ? 0 : turn + 1;
    Escape.consume(churns[turn].step());
  }
}
