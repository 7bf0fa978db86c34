package io.ebb.agent.takeover;

import java.lang.instrument.Instrumentation;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * Gives the agent and its copies of Ebb the access that they need to named modules, and no more.
 */
final class Modules {
  private Modules() {}

  /** Lets the agent reflect on the class's package. */
  static void openToAgent(Instrumentation instrumentation, Class<?> type) {
    if (type.getModule().isNamed()) {
      Map<String, Set<Module>> opens =
          Map.of(type.getPackageName(), Set.of(Modules.class.getModule()));
      instrumentation.redefineModule(
          type.getModule(), Set.of(), Map.of(), opens, Set.of(), Map.of());
    }
  }

  /** Lets a copy use a Netty's packages, which a module may keep inside, and reflect on them. */
  static void openToCopy(Instrumentation instrumentation, Class<?> type, String root, Module copy) {
    Module module = type.getModule();
    if (module.isNamed()) {
      Map<String, Set<Module>> packages = new HashMap<>();
      for (String name : module.getPackages()) {
        if (name.startsWith(root + ".")) {
          packages.put(name, Set.of(copy));
        }
      }
      instrumentation.redefineModule(module, Set.of(), packages, packages, Set.of(), Map.of());
    }
  }
}
