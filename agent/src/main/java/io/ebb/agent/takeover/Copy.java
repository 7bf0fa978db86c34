package io.ebb.agent.takeover;

import io.ebb.agent.loading.Library;
import io.ebb.agent.loading.Preloading;
import io.ebb.agent.rewrite.Netty;
import io.ebb.internal.names.SharedNames;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The running Ebb that serves one Netty. It is the application's own if there is one, so that
 * {@code EbbAllocator.shared()} there is the allocator that serves it. All the agent's reflection
 * on the library is here, and goes to {@code io.ebb.AgentEntry}. Any thread may call this.
 */
final class Copy {
  private static final String ENTRY = SharedNames.ENTRY_CLASS;

  private final Netty netty;
  private final Instrumentation instrumentation;
  private final Object entry;
  private final Method openAccount;
  private final String note;

  /** Null in the application's own copy, which has its own releaser. */
  private final @Nullable LongSupplier passes;

  /** Held here because JMX holds it only weakly. */
  private volatile @Nullable Object bean;

  private Copy(
      Netty netty, Instrumentation instrumentation, Class<?> type, boolean hidden, String note)
      throws ReflectiveOperationException {
    this.netty = netty;
    this.instrumentation = instrumentation;
    this.note = note;
    Modules.openToAgent(instrumentation, type);
    Constructor<?> constructor = type.getDeclaredConstructor(boolean.class);
    constructor.setAccessible(true);
    entry = constructor.newInstance(!hidden);
    openAccount = method(type, SharedNames.OPEN_ACCOUNT, Object.class, boolean.class);
    passes = hidden ? (LongSupplier) call(SharedNames.PASSES) : null;
    method(type, SharedNames.CHECK_FIT).invoke(entry);
    Preloading.loadCopy(type.getClassLoader());
  }

  static Copy start(Netty netty, Class<?> base, Instrumentation instrumentation)
      throws ReflectiveOperationException {
    Class<?> ownAllocator = find(SharedNames.ALLOCATOR_CLASS, netty);
    boolean bringsEbb = ownAllocator != null && base.isAssignableFrom(ownAllocator);
    Class<?> ownEntry = bringsEbb ? find(ENTRY, netty) : null;
    Class<?> entry =
        ownEntry != null
            ? ownEntry
            : Library.copyFor(netty.loader(), netty.root()).loadClass(ENTRY);
    for (Class<?> type : new Class<?>[] {base, netty.find(Netty.PLATFORM)}) {
      if (type != null) {
        Modules.openToCopy(instrumentation, type, netty.root(), entry.getModule());
      }
    }
    if (ownEntry != null) {
      return new Copy(netty, instrumentation, entry, false, ", the application's shared one");
    }
    String note = ". The application's Ebb is older than the agent, so its shared() is another";
    return new Copy(netty, instrumentation, entry, true, bringsEbb ? note : "");
  }

  private static @Nullable Class<?> find(String name, Netty netty) {
    try {
      return Class.forName(name, false, netty.loader());
    } catch (ClassNotFoundException | LinkageError e) {
      return null;
    }
  }

  /** Returns who shall make one kind of the owner's buffers, which may be the owner. */
  Object account(Object owner, boolean direct) throws ReflectiveOperationException {
    return openAccount.invoke(entry, owner, direct);
  }

  @Nullable LongSupplier passes() {
    return passes;
  }

  LongSupplier usedDirectMemory() throws ReflectiveOperationException {
    return (LongSupplier) call(SharedNames.USED_DIRECT);
  }

  AtomicLong ownHeldBytes() throws ReflectiveOperationException {
    return (AtomicLong) call(SharedNames.OWN_HELD_BYTES);
  }

  AtomicLong ownCachedBytes() throws ReflectiveOperationException {
    return (AtomicLong) call(SharedNames.OWN_CACHED_BYTES);
  }

  /** Shows the library what the agent watches, as far as it is new enough to look. */
  @SuppressWarnings("unchecked")
  void watch(Supplier<?> lagging, AtomicReference<Function<Object, @Nullable Object>> unpooled) {
    try {
      method(entry.getClass(), SharedNames.WATCH_QUEUES, Supplier.class).invoke(entry, lagging);
      unpooled.set((Function<Object, @Nullable Object>) call(SharedNames.WATCH_UNPOOLED));
    } catch (ReflectiveOperationException | LinkageError ignored) {
      // Ebb serves all the same. Its reports only lack the connections, or the unpooled buffers.
    }
  }

  /** Why a test that has just passed should fail all the same, each reason as a paragraph. */
  @SuppressWarnings("unchecked")
  List<String> failuresOf(String test) {
    try {
      return (List<String>)
          method(entry.getClass(), SharedNames.FAILURES_OF, String.class).invoke(entry, test);
    } catch (ReflectiveOperationException olderEbb) {
      return List.of(); // It still fails the run at the exit.
    }
  }

  String description() throws ReflectiveOperationException {
    return call(SharedNames.ALLOCATOR_METHOD) + note;
  }

  /** Returns a {@code DynamicMBean} that lives as long as this. The JVM may have no such type. */
  Object newBean() throws ReflectiveOperationException {
    Object allocator = call(SharedNames.ALLOCATOR_METHOD);
    Class<?> type = Class.forName(SharedNames.BEAN_CLASS, true, entry.getClass().getClassLoader());
    Modules.openToAgent(instrumentation, type);
    bean = method(type, SharedNames.DYNAMIC_BEAN, allocator.getClass()).invoke(null, allocator);
    return bean;
  }

  @Nullable Class<?> findBesideNetty(String name) {
    return find(name, netty);
  }

  /** Completes just before the application first binds an {@code EbbMeterBinder} of its own. */
  CompletableFuture<?> applicationBinds() throws ReflectiveOperationException {
    Class<?> binder = findBesideNetty(SharedNames.METER_BINDER_CLASS);
    if (binder == null) {
      return new CompletableFuture<>();
    }
    Modules.openToAgent(instrumentation, binder);
    try {
      return (CompletableFuture<?>) method(binder, SharedNames.FIRST_BINDING).invoke(null);
    } catch (NoSuchMethodException olderEbb) {
      return CompletableFuture.completedFuture(null); // It may bind at any time, and won't say.
    }
  }

  private Object call(String name) throws ReflectiveOperationException {
    return method(entry.getClass(), name).invoke(entry);
  }

  private static Method method(Class<?> type, String name, Class<?>... parameters)
      throws NoSuchMethodException {
    Method method = type.getDeclaredMethod(name, parameters);
    method.setAccessible(true);
    return method;
  }
}
