package io.ebb.agent.loading;

import io.ebb.agent.support.Daemons;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Hands out copies of the library that the jar hides. Any thread may call this. */
public final class Library {
  private static final ProcessLoader PROCESS = new ProcessLoader();
  private static final AtomicBoolean WARMING = new AtomicBoolean();
  private static final AtomicInteger UNFINISHED = new AtomicInteger(2);

  private Library() {}

  /** Returns a new copy for the Netty whose package is {@code nettyRoot}. */
  public static ClassLoader copyFor(@Nullable ClassLoader nettyLoader, String nettyRoot) {
    return new CopyLoader(PROCESS, nettyLoader, nettyRoot);
  }

  /** Returns a new copy in which only the classes that need no Netty work. */
  public static ClassLoader withoutNetty() {
    // Even the platform loader would find a Netty on the module path, and load it too early.
    ClassLoader empty =
        new ClassLoader(null) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            throw new ClassNotFoundException(name);
          }
        };
    return copyFor(empty, "io.netty");
  }

  /** Does in the background the part of Ebb's start that needs no Netty. */
  public static void warmUp() {
    if (WARMING.compareAndSet(false, true)) {
      Daemons.startInCallersContext("ebb-warm-up", Library::linkToOs);
      Daemons.start("ebb-read-jar", Library::readJar);
    }
  }

  /** Waits until the {@link #warmUp} has ended, well or not. Only the agent's own threads may. */
  public static void awaitWarm() {
    warmUp();
    while (UNFINISHED.get() > 0) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    }
  }

  private static void readJar() {
    try {
      Preloading.readNames();
    } finally {
      UNFINISHED.decrementAndGet();
    }
  }

  private static void linkToOs() {
    try {
      // JNA logs, so the application's log manager must be found while its loader is in reach.
      // JNA's own thread must then inherit no loader.
      if (Runtime.version().feature() < 22) {
        initialize("java.util.logging.LogManager");
      }
      Thread.currentThread().setContextClassLoader(null);
      PROCESS.own(ProcessLoader.OS_PACKAGE + "OsDetector").getMethod("direct").invoke(null);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError ignored) {
      // The copy that needs the OS meets the same trouble, and reports it.
    } finally {
      UNFINISHED.decrementAndGet();
    }
  }

  private static void initialize(String name) {
    try {
      Class.forName(name);
    } catch (ClassNotFoundException ignored) {
      // Without that module JNA fails, and Ebb says that it falls back.
    }
  }
}
