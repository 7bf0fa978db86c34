package io.ebb.agent;

import io.ebb.agent.loading.Library;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/** Finds a bad setting at the start, by the library's own rules. Only {@link Agent} calls this. */
final class SettingsCheck {
  private SettingsCheck() {}

  /** Returns what is wrong, or null. */
  static @Nullable String faultIn(@Nullable String options, Properties properties) {
    if (options != null && !options.isBlank()) {
      return "the agent takes no options, but has \""
          + options
          + "\". Use system properties, such as -Dio.ebb.maxDirectMemory=512m";
    }
    for (String name : properties.stringPropertyNames()) {
      if (name.startsWith("io.ebb.")) {
        return faultIn(properties);
      }
    }
    return null;
  }

  private static @Nullable String faultIn(Properties properties) {
    try {
      Constructor<?> builder =
          Library.withoutNetty()
              .loadClass("io.ebb.EbbAllocator$Builder")
              .getDeclaredConstructor(Properties.class);
      builder.setAccessible(true);
      builder.newInstance(properties);
      return null;
    } catch (InvocationTargetException e) {
      return e.getCause() instanceof IllegalArgumentException bad ? bad.getMessage() : null;
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      return null; // The takeover meets the same trouble, and reports it.
    }
  }
}
