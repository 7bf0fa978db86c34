package io.ebb.internal.jvm;

import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.ToLongFunction;

/**
 * Objects in the order of their adding, until they are collected. Any thread may call this. Unlike
 * a {@code WeakHashMap}, it takes no monitor.
 */
public final class WeakList<T> {
  private final ShortLock lock = new ShortLock();

  /** Replaced under the lock. */
  private volatile List<WeakReference<T>> references = List.of();

  /** It does nothing if the object is there already. */
  public void add(T object) {
    WeakReference<T> added = new WeakReference<>(object);
    lock.lock();
    try {
      List<WeakReference<T>> more = new ArrayList<>(references.size() + 1);
      for (WeakReference<T> reference : references) {
        if (reference.refersTo(object)) {
          return;
        }
        if (!reference.refersTo(null)) {
          more.add(reference);
        }
      }
      more.add(added);
      references = more;
    } finally {
      lock.unlock();
    }
  }

  public List<T> all() {
    return references.stream().map(Reference::get).filter(Objects::nonNull).toList();
  }

  /** It needs no Java heap. */
  public long sum(ToLongFunction<T> figure) {
    List<WeakReference<T>> now = references;
    long sum = 0;
    for (int i = 0; i < now.size(); i++) {
      T object = now.get(i).get();
      sum += object == null ? 0 : figure.applyAsLong(object);
    }
    return sum;
  }
}
