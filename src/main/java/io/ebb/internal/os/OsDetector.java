package io.ebb.internal.os;

import java.lang.reflect.InvocationTargetException;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Chooses, once for the process, where direct memory comes from. */
public final class OsDetector {
  private static final int FIRST_JAVA_WITH_FOREIGN_API = 22;

  /** The 64-bit architectures that share the constants in {@link AddressRange}. MIPS doesn't. */
  private static final Set<String> ARCHITECTURES =
      Set.of("amd64", "x86_64", "aarch64", "ppc64", "ppc64le", "s390x", "riscv64", "loongarch64");

  /** The words that {@code PropertyReader} takes for false. */
  private static final String OFF = "(?i)false|off|no|none|never|disabled";

  private OsDetector() {}

  /** The first call may load a native library, so make it before any event loop needs memory. */
  public static Os direct() {
    return Chosen.OS;
  }

  static Os detect(UnaryOperator<String> properties) {
    if (properties.apply("io.ebb.nativeAccess").strip().matches(OFF)) {
      return new FallbackOs("io.ebb.nativeAccess is false");
    }
    String name = properties.apply("os.name");
    String architecture = properties.apply("os.arch");
    if (!name.equals("Linux") || !ARCHITECTURES.contains(architecture)) {
      return new FallbackOs(
          "this is " + name + " on " + architecture + ", not a 64-bit Linux that Ebb knows");
    }
    boolean foreign = Runtime.version().feature() >= FIRST_JAVA_WITH_FOREIGN_API;
    try {
      if (!foreign && JnaLibc.isJnaTooOld()) {
        return new FallbackOs(
            "this project's JNA is older than version 5 (upgrade net.java.dev.jna:jna, or run on Java 22 or"
                + " later)");
      }
      return new LinuxOs(foreign ? new ForeignLibc() : new JnaLibc());
    } catch (ReflectiveOperationException | RuntimeException | Error e) {
      // JNA reports a native library of the wrong version with a plain Error.
      return new FallbackOs(
          explain(
              e instanceof InvocationTargetException call ? call.getTargetException() : e,
              foreign));
    }
  }

  private static String explain(Throwable failure, boolean foreign) {
    if (failure instanceof IllegalCallerException) {
      Module module = OsDetector.class.getModule();
      return "native access is denied (add --enable-native-access="
          + (module.isNamed() ? module.getName() : "ALL-UNNAMED")
          + ")";
    }
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SecurityException) {
        return "the security manager forbids native access (" + cause.getMessage() + ")";
      }
    }
    String detail = failure.toString().strip().replaceAll("\\s+", " ");
    if (foreign || failure instanceof UnsupportedOperationException) {
      return "the C library can't be used (" + detail + ")";
    }
    if (failure instanceof NoClassDefFoundError && detail.contains("com/sun/jna")) {
      return "JNA is missing (add net.java.dev.jna:jna, or run on Java 22 or later)";
    }
    return "JNA can't load ("
        + detail
        + "; if the temporary folder is noexec or read-only, set -Djna.tmpdir)";
  }

  private static String property(String name) {
    try {
      return System.getProperty(name, "");
    } catch (SecurityException e) {
      return "";
    }
  }

  private static final class Chosen {
    static final Os OS = detect(OsDetector::property);
  }
}
