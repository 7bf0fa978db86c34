package io.ebb.internal.agent;

import io.ebb.internal.Assembly;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;

/** Opens accounts with one allocator. Any thread may call this. */
public final class Accounts {
  private final Assembly assembly;
  private final AccountShares direct;
  private final AccountShares heap;

  public Accounts(Assembly assembly) {
    this.assembly = assembly;
    direct =
        new AccountShares(
            () -> assembly.stats().direct().liveBytes(), () -> assembly.stats().heldDirectBytes());
    heap =
        new AccountShares(
            () -> assembly.stats().heap().liveBytes(), () -> assembly.stats().heldHeapBytes());
  }

  /** Returns who makes the owner's buffers of one kind from now on: an account, or the owner. */
  public ByteBufAllocator open(ByteBufAllocator owner, boolean isDirect) {
    if (owner instanceof PooledByteBufAllocator pool && !hasArenas(pool, isDirect)) {
      // It hands out unpooled buffers, which their users may leave to the garbage collector.
      return owner;
    }
    AccountShares shares = isDirect ? direct : heap;
    Account account = new Account(assembly, shares, owner);
    shares.add(account);
    return account;
  }

  private static boolean hasArenas(PooledByteBufAllocator pool, boolean isDirect) {
    return (isDirect ? pool.metric().numDirectArenas() : pool.metric().numHeapArenas()) > 0;
  }
}
