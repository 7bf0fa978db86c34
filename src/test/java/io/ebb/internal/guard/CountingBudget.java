package io.ebb.internal.guard;

final class CountingBudget implements Budget {
  private long limit = Long.MAX_VALUE;
  private long charged;

  synchronized void limitTo(long bytes) {
    limit = bytes;
  }

  synchronized long charged() {
    return charged;
  }

  @Override
  public synchronized boolean tryCharge(long bytes) {
    if (bytes > limit - charged) {
      return false;
    }
    charged += bytes;
    return true;
  }

  @Override
  public synchronized void refund(long bytes) {
    charged -= bytes;
  }
}
