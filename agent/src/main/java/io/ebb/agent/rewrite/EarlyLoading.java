package io.ebb.agent.rewrite;

import java.lang.management.ManagementFactory;

/** Explains how a class of Netty's came to be loaded before the agent could rewrite it. */
final class EarlyLoading {
  private static final int FIRST_JAVA_WITH_AOT_CACHE = 24;

  private EarlyLoading() {}

  static String explain() {
    return usesAotCache()
        ? "the AOT cache has loaded it. Record the cache with this agent, or with"
            + " -XX:-AOTClassLinking"
        : "an earlier agent has loaded it. List ebb-agent.jar first";
  }

  private static boolean usesAotCache() {
    // Reading the arguments starts neither the MBean server nor logging.
    return Runtime.version().feature() >= FIRST_JAVA_WITH_AOT_CACHE
        && ModuleLayer.boot().findModule("java.management").isPresent()
        && ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
            .anyMatch(argument -> argument.matches("-XX:(AOTCache|SharedArchiveFile)=.*"));
  }
}
