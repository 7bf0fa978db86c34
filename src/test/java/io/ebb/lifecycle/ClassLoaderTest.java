package io.ebb.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.EbbAllocator;
import io.ebb.Rig;
import io.ebb.testing.ChildJvm;
import io.ebb.testing.Gc;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.EventExecutor;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** An application that brings Ebb is unloaded from a server that keeps Netty and its loops. */
class ClassLoaderTest {
  @Test
  void aClosedOrDroppedAllocatorLetsItsLoaderGo() {
    assertThat(ChildJvm.of(Server.class).run().successfulOutput()).contains("both are unloaded");
  }

  static final class Server {
    private Server() {}

    public static void main(String[] args) throws Exception {
      EventExecutor loop = new DefaultEventExecutor();
      try {
        Loops.startLibraries(loop);
        Reference<ClassLoader> closed = deploy(loop, true);
        Reference<ClassLoader> dropped = deploy(loop, false);

        Gc.until("the closed allocator's loader is collected", () -> closed.refersTo(null));
        Gc.until("the dropped allocator's loader is collected", () -> dropped.refersTo(null));

        System.out.println(loop.submit(() -> "both are unloaded").get());
      } finally {
        Loops.end(loop);
      }
    }

    private static Reference<ClassLoader> deploy(EventExecutor loop, boolean close)
        throws Exception {
      ClassLoader loader = new ApplicationLoader();
      ClassLoader own = Thread.currentThread().getContextClassLoader();
      Thread.currentThread().setContextClassLoader(loader);
      try {
        Class<?> type = loader.loadClass(EbbAllocator.class.getName());
        assertThat(type.getClassLoader()).isSameAs(loader);
        ByteBufAllocator allocator = (ByteBufAllocator) type.getConstructor().newInstance();
        Loops.stockCache(allocator);
        loop.submit(() -> Loops.stockCache(allocator)).sync();
        loop.submit(() -> allocator.heapBuffer(100).release()).sync();
        if (close) {
          ((AutoCloseable) allocator).close();
          loop.submit(() -> {}).sync();
          loader.loadClass(Rig.class.getName()).getMethod("validate", type).invoke(null, allocator);
        }
      } finally {
        Thread.currentThread().setContextClassLoader(own);
      }
      return new WeakReference<>(loader);
    }
  }

  /** Has its own copy of Ebb's classes, and takes all others from its parent. */
  private static final class ApplicationLoader extends URLClassLoader {
    ApplicationLoader() {
      super(
          Stream.of(EbbAllocator.class, Rig.class)
              .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
              .toArray(URL[]::new));
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      if (!name.startsWith("io.ebb.")) {
        return super.loadClass(name, resolve);
      }
      synchronized (getClassLoadingLock(name)) {
        Class<?> loaded = findLoadedClass(name);
        return loaded != null ? loaded : findClass(name);
      }
    }
  }
}
