package io.ebb.internal.os;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jna.NativeLibrary;
import io.ebb.testing.ChildJvm;
import io.ebb.testing.Gc;
import io.ebb.testing.Kernel;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.logging.LogManager;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class OsLeftoversTest {
  @Test
  void noMappingThreadOrClassLoaderOutlivesTheLastRegion() {
    String output = ChildJvm.of(Redeploy.class).run().successfulOutput();

    assertThat(output).contains("threads in use: " + (Runtime.version().feature() >= 22 ? 0 : 1));
  }

  /** Loads Ebb as a container loads an application, with its libraries in the parent loader. */
  static final class Redeploy {
    private static final int SIZE = 123 << 20;
    private static long address;

    public static void main(String[] args) throws Exception {
      // On Java 17 a new thread pins its creator's loader. A container has long since started the
      // JDK's logging. The two threads that JNA's first use starts do end, but only after a minute.
      LogManager.getLogManager();
      NativeLibrary.getProcess().close();
      WeakReference<ClassLoader> loader = deploy();

      Gc.until("the region is unmapped", () -> !Kernel.flagsAt(address).contains("nh"));
      Gc.until("the cleaner thread ends", () -> cleanerThreads().isEmpty());
      Gc.until("the class loader is collected", () -> loader.get() == null);
    }

    private static WeakReference<ClassLoader> deploy() throws Exception {
      URL classes = Os.class.getProtectionDomain().getCodeSource().getLocation();
      try (URLClassLoader loader = new URLClassLoader(new URL[] {classes}, new WithoutEbb())) {
        Thread.currentThread().setContextClassLoader(loader);
        Object os = loader.loadClass(OsDetector.class.getName()).getMethod("direct").invoke(null);
        var map = loader.loadClass(Os.class.getName()).getMethod("map", int.class);
        Object first = map.invoke(os, SIZE);
        System.gc();
        Object second = map.invoke(os, SIZE);
        System.out.println("threads in use: " + cleanerThreads().size());
        for (Object region : List.of(first, second)) {
          address = (long) region.getClass().getMethod("address").invoke(region);
        }
        return new WeakReference<>(loader);
      } finally {
        Thread.currentThread().setContextClassLoader(ClassLoader.getSystemClassLoader());
      }
    }

    private static List<String> cleanerThreads() {
      Stream<String> names = Thread.getAllStackTraces().keySet().stream().map(Thread::getName);
      return names.filter(name -> name.startsWith("Cleaner-")).toList();
    }
  }

  private static final class WithoutEbb extends ClassLoader {
    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      if (name.startsWith("io.ebb.")) {
        throw new ClassNotFoundException(name);
      }
      return super.loadClass(name, resolve);
    }
  }
}
