package io.ebb.internal.agent;

import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Divides the figures for one kind of memory among its accounts, so that they add up to Ebb's.
 *
 * <p>Counting slows every allocation and release, and one account can do without: its bytes are
 * what the others leave. So the first account that gets busy is <em>excused</em>. The free pages
 * belong to nobody, and are reported by that account, or else by the oldest.
 *
 * <p>Any thread may call this. It keeps no account, and so no owner, alive.
 */
final class AccountShares {
  private final LongSupplier liveBytes;
  private final LongSupplier heldBytes;

  /** Each account with the order of its opening. Like the sets, guarded by this object. */
  private final WeakHashMap<Account, Long> accounts = new WeakHashMap<>();

  /** At most one account. */
  private final Set<Account> excused = Collections.newSetFromMap(new WeakHashMap<>());

  private long opened;

  AccountShares(LongSupplier liveBytes, LongSupplier heldBytes) {
    this.liveBytes = liveBytes;
    this.heldBytes = heldBytes;
  }

  synchronized void add(Account account) {
    accounts.put(account, opened++);
  }

  /** Returns whether the account may stop counting, for the rest of its life. */
  synchronized boolean excuse(Account account) {
    return excused.isEmpty() && excused.add(account);
  }

  synchronized long pinnedBy(Account account) {
    return excused.contains(account) ? restOf(liveBytes, account) : account.countedBytes();
  }

  @SuppressWarnings("ReferenceEquality")
  synchronized long usedBy(Account account) {
    return account == reporterOfFreePages() ? restOf(heldBytes, account) : account.countedBytes();
  }

  private @Nullable Account reporterOfFreePages() {
    for (Account account : excused) {
      return account;
    }
    Account oldest = null;
    long first = Long.MAX_VALUE;
    for (var entry : accounts.entrySet()) {
      if (entry.getValue() < first) {
        oldest = entry.getKey();
        first = entry.getValue();
      }
    }
    return oldest;
  }

  @SuppressWarnings("ReferenceEquality")
  private long restOf(LongSupplier total, Account account) {
    long rest = total.getAsLong();
    for (Account other : accounts.keySet()) {
      rest -= other == account ? 0 : other.countedBytes();
    }
    return Math.max(0, rest);
  }
}
