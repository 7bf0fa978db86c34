package io.ebb.agent;

import io.ebb.agent.loading.Library;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.util.Properties;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the operator asks of the agent, read by the library's own rules. Only {@link Agent} calls
 * this.
 *
 * @param excluded the packages of the Nettys to leave alone, in lower case
 */
record AgentSettings(boolean off, Set<String> excluded, boolean failsOnLeak) {
  private static final AgentSettings DEFAULT = new AgentSettings(false, Set.of(), false);
  private static final AgentSettings OFF = new AgentSettings(true, Set.of(), false);

  /** Throws {@link IllegalArgumentException} if any setting is wrong, unless the agent is off. */
  static AgentSettings read(@Nullable String options, Properties properties) {
    AgentSettings settings = hasAnyOfEbbs(properties) ? askLibrary(properties) : DEFAULT;
    if (!settings.off && options != null && !options.isBlank()) {
      throw new IllegalArgumentException(
          "the agent takes no options, but has \""
              + options
              + "\". Use system properties, such as -Dio.ebb.maxDirectMemory=512m");
    }
    return settings;
  }

  private static boolean hasAnyOfEbbs(Properties properties) {
    for (String name : properties.stringPropertyNames()) {
      if (name.startsWith("io.ebb.")) {
        return true;
      }
    }
    return false;
  }

  @SuppressWarnings("unchecked")
  private static AgentSettings askLibrary(Properties properties) {
    try {
      ClassLoader library = Library.withoutNetty();
      Class<?> reader = library.loadClass("io.ebb.internal.settings.PropertyReader");
      if ((boolean) reader.getMethod("isAgentOff", Properties.class).invoke(null, properties)) {
        return OFF;
      }
      Constructor<?> checksTheRest =
          library.loadClass("io.ebb.EbbAllocator$Builder").getDeclaredConstructor(Properties.class);
      checksTheRest.setAccessible(true);
      checksTheRest.newInstance(properties);
      Object excluded =
          reader.getMethod("agentExclusions", Properties.class).invoke(null, properties);
      Object values = reader.getConstructor(Properties.class).newInstance(properties);
      return new AgentSettings(
          false, (Set<String>) excluded, (boolean) reader.getMethod("failsOnLeak").invoke(values));
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof IllegalArgumentException wrong
          ? wrong
          : new IllegalStateException(e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
