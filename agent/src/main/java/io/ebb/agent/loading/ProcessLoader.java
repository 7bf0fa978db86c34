package io.ebb.agent.loading;

import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.Remapper;

/**
 * Holds JNA and Ebb's calls to the OS, for all copies. The cleaners that unmap memory come from
 * here, so they keep no copy alive.
 */
final class ProcessLoader extends HiddenLoader {
  static final String OS_PACKAGE = "io.ebb.internal.os.";

  /** They say where the application's own JNA has its native library, which ours must not load. */
  private static final Set<String> APPLICATIONS_PROPERTIES =
      Set.of(
          "jna.boot.library.path",
          "jna.boot.library.name",
          "jna.nosys",
          "jna.noclasspath",
          "jna.nounpack");

  static {
    registerAsParallelCapable();
  }

  ProcessLoader() {
    super("ebb-os");
  }

  static boolean holds(String name) {
    return name.startsWith(OS_PACKAGE) || name.startsWith("com.sun.jna.");
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    return holds(name) ? own(name) : JDK.loadClass(name);
  }

  @Override
  byte[] adapt(String name, byte[] bytes) {
    if (!name.equals("com.sun.jna.Native")
        || APPLICATIONS_PROPERTIES.stream().allMatch(key -> System.getProperty(key) == null)) {
      return bytes;
    }
    return Relocation.apply(
        new Remapper(Opcodes.ASM9) {
          @Override
          public Object mapValue(Object value) {
            return APPLICATIONS_PROPERTIES.contains(value) ? "ebb." + value : super.mapValue(value);
          }
        },
        bytes);
  }
}
