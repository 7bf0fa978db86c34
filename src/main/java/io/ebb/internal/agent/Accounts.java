package io.ebb.internal.agent;

import io.ebb.internal.Assembly;
import io.ebb.internal.jvm.ShortLock;
import io.ebb.internal.jvm.WeakList;
import io.ebb.internal.memory.cache.Counts;
import io.ebb.internal.memory.cache.Usage;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import java.util.List;

/**
 * The accounts for one kind of memory, whose figures add up to Ebb's.
 *
 * <p>A new account counts its bytes by itself, which keeps its buffers off the short path. Once it
 * is busy, it gets one of the caches' tallies, for as long as there are any. The first gets tally
 * 0, and reports all that is no other account's, free pages included. Until then, the oldest does.
 *
 * <p>Any thread may call this. It keeps no account, and so no owner, alive.
 *
 * <p>The first busy account's figures also include the buffers that are taken from Ebb directly.
 */
public final class Accounts {
  final Assembly assembly;
  private final boolean direct;
  private final ShortLock lock = new ShortLock();

  private final WeakList<Account> all = new WeakList<>();

  public Accounts(Assembly assembly, boolean direct) {
    this.assembly = assembly;
    this.direct = direct;
  }

  /** Returns who makes the owner's buffers from now on: an account, or the owner. */
  public ByteBufAllocator open(ByteBufAllocator owner) {
    if (owner instanceof PooledByteBufAllocator pool
        && (direct ? pool.metric().numDirectArenas() : pool.metric().numHeapArenas()) == 0) {
      // It hands out unpooled buffers, which their users may leave to the garbage collector.
      return owner;
    }
    all.all(); // Linked now, since that may load classes, and a tally is assigned under the lock.
    Account account = new Account(this, owner);
    all.add(account);
    return account;
  }

  /** Gives a busy account a tally, unless it has one or none is free. */
  void assignTally(Account busy) {
    lock.lock();
    try {
      long taken = 0;
      for (Account account : all.all()) {
        taken |= account.tally == Account.NO_TALLY ? 0 : 1L << account.tally;
      }
      for (int tally = 0; tally < Counts.TALLIES && busy.tally == Account.NO_TALLY; tally++) {
        if ((taken >>> tally & 1) == 0 && (tally == 0 || bytesOf(tally) == 0)) {
          busy.tally = tally;
        }
      }
    } finally {
      lock.unlock();
    }
  }

  private long bytesOf(int tally) {
    return assembly.stats().liveBytesOf((direct ? Counts.DIRECT : Counts.HEAP) + tally);
  }

  private long ownBytesOf(Account account) {
    return Math.max(
        0, account.countedBytes.get() + (account.tally > 0 ? bytesOf(account.tally) : 0));
  }

  long pinnedBy(Account account) {
    Usage usage = direct ? assembly.stats().direct() : assembly.stats().heap();
    return account.tally == 0 ? restOf(usage.liveBytes(), account) : ownBytesOf(account);
  }

  @SuppressWarnings("ReferenceEquality")
  long usedBy(Account account) {
    long held = direct ? assembly.stats().heldDirectBytes() : assembly.stats().heldHeapBytes();
    List<Account> serving = all.all().stream().filter(Account::hasServed).toList();
    Account oldest = serving.isEmpty() ? account : serving.get(0);
    return account == serving.stream().filter(each -> each.tally == 0).findAny().orElse(oldest)
        ? restOf(held, account)
        : ownBytesOf(account);
  }

  private long restOf(long total, Account account) {
    return Math.max(0, total - all.sum(other -> other.equals(account) ? 0 : ownBytesOf(other)));
  }
}
