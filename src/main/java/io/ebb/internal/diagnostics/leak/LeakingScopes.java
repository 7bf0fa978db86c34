package io.ebb.internal.diagnostics.leak;

import io.ebb.internal.jvm.ShortLock;
import java.util.ArrayList;
import java.util.List;

/** The scopes that closed with live buffers, and still have some. Any thread may call this. */
public final class LeakingScopes {
  private static final int MAX_SCOPES = 1024;

  private final ShortLock lock = new ShortLock();
  private final List<ScopeLedger> scopes = new ArrayList<>();

  /** False if there are too many. */
  public boolean add(ScopeLedger scope) {
    lock.lock();
    try {
      if (scopes.size() == MAX_SCOPES) {
        scopes.removeIf(ScopeLedger::isEmpty);
      }
      return scopes.size() < MAX_SCOPES && scopes.add(scope);
    } finally {
      lock.unlock();
    }
  }

  public List<ScopeLedger> all() {
    lock.lock();
    try {
      scopes.removeIf(ScopeLedger::isEmpty);
      return List.copyOf(scopes);
    } finally {
      lock.unlock();
    }
  }
}
