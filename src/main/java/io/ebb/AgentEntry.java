package io.ebb;

import io.ebb.internal.Assembly;
import io.ebb.internal.agent.Accounts;
import io.ebb.internal.diagnostics.report.BuildCheck;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.concurrent.FastThreadLocal;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * All that the Java agent asks of a copy of Ebb, which it serves from the shared allocator.
 *
 * <p>Only the agent calls this, by reflection. An application may bring a newer Ebb than the
 * agent's, so a signature here never changes.
 */
final class AgentEntry {
  private final EbbAllocator allocator;
  private final Assembly assembly;
  private final Accounts directAccounts;
  private final Accounts heapAccounts;

  /**
   * Starts the shared allocator.
   *
   * @param withReleaser false if the agent will run the {@link #passes}
   */
  AgentEntry(boolean withReleaser) {
    allocator = EbbAllocator.shared(withReleaser);
    assembly = allocator.assembly;
    directAccounts = new Accounts(assembly, true);
    heapAccounts = new Accounts(assembly, false);
  }

  /** Fails if Ebb's buffers don't fit this Netty, which may be newer than Ebb. */
  void checkFit() {
    ByteBuf buffer;
    try {
      buffer = allocator.directBuffer(1);
    } catch (OutOfMemoryError atTheLimit) {
      return; // The owner's own request is the one to refuse.
    }
    try {
      buffer.writeByte(1).getByte(0);
    } finally {
      buffer.release();
    }
    for (Method method : buffer.getClass().getMethods()) {
      if (Modifier.isAbstract(method.getModifiers())) {
        throw new AbstractMethodError("Ebb's buffers lack " + method);
      }
    }
  }

  EbbAllocator allocator() {
    return allocator;
  }

  Object openAccount(Object owner, boolean direct) {
    return (direct ? directAccounts : heapAccounts).open((ByteBufAllocator) owner);
  }

  /** From now on, reports and refusals name the write queues that this lists as behind. */
  void watchQueues(Supplier<List<Function<String, @Nullable Object>>> lagging) {
    assembly.diagnostics().backlogs().watch(lagging);
  }

  /**
   * Returns whom to pass each new unpooled direct buffer. It answers what to run at the release.
   */
  Function<Object, @Nullable Runnable> watchUnpooled() {
    return assembly.diagnostics().watchUnpooled();
  }

  /** Why a test that has just passed should fail all the same, under {@code io.ebb.failOnLeak}. */
  List<String> failuresOf(String test) {
    return BuildCheck.failuresOf(test);
  }

  LongSupplier usedDirectMemory() {
    return allocator.metric()::usedDirectMemory;
  }

  /** Each call makes one pass of the releaser, and returns the nanoseconds until the next. */
  LongSupplier passes() {
    return () -> {
      try {
        assembly.pass();
        return assembly.pause();
      } finally {
        // Netty's map of thread locals would tie its class loader to the agent's thread.
        FastThreadLocal.removeAll();
      }
    };
  }

  /** This copy's part of the held bytes that all share, to refund once it has been collected. */
  AtomicLong ownHeldBytes() {
    return assembly.ownHeldBytes();
  }

  /** The same for the cached bytes. */
  AtomicLong ownCachedBytes() {
    return assembly.ownCachedBytes();
  }
}
