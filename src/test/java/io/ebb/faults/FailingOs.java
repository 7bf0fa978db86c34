package io.ebb.faults;

import io.ebb.internal.os.Os;
import io.ebb.internal.os.Region;

/** Fails a stretch of calls, counted from 1, and passes the others on. For one thread. */
final class FailingOs implements Os {
  static final String REASON = "the OS has no room";

  private final Os os;
  private final int first;
  private final int count;
  private int calls;

  FailingOs(Os os, int first, int count) {
    this.os = os;
    this.first = first;
    this.count = count;
  }

  private boolean failsNow() {
    calls++;
    return first <= calls && calls < first + count;
  }

  @Override
  public Region map(int size) {
    if (failsNow()) {
      throw new Refusal(REASON);
    }
    return os.map(size);
  }

  @Override
  public boolean giveBack(Region region, int firstPage, int pages) {
    return !failsNow() && os.giveBack(region, firstPage, pages);
  }

  @Override
  public int pageSize() {
    return os.pageSize();
  }

  @Override
  public boolean givesPagesBack() {
    return os.givesPagesBack();
  }

  @Override
  public String description() {
    return os.description();
  }
}
