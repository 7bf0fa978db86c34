package io.ebb.agent;

import io.ebb.agent.loading.Library;
import io.ebb.agent.rewrite.FaultTransformer;
import io.ebb.agent.rewrite.NettyTransformer;
import io.ebb.agent.rewrite.TestTransformer;
import io.ebb.agent.support.Daemons;
import io.ebb.agent.support.Log;
import io.ebb.agent.support.Privileged;
import io.ebb.agent.takeover.Hook;
import io.ebb.agent.takeover.Pools;
import java.lang.instrument.Instrumentation;
import java.security.AllPermission;
import org.jspecify.annotations.Nullable;

/**
 * Starts the agent, on a Java that is new enough. Only {@code Launcher} calls this.
 *
 * <p>It loads no Netty, and starts neither JMX nor {@code java.util.logging}: the application may
 * yet install its own managers for those.
 */
final class Agent {
  private static boolean started;

  private Agent() {}

  /** Returns why Ebb is off, or null if it is on. A wrong setting ends the JVM. */
  static @Nullable String start(@Nullable String options, Instrumentation instrumentation) {
    if (!isPermitted()) {
      return "the security manager must grant AllPermission to ebb-agent.jar";
    }
    AgentSettings settings;
    try {
      settings = AgentSettings.read(options, System.getProperties());
    } catch (IllegalArgumentException wrong) {
      Log.line("Ebb can't start: " + wrong.getMessage());
      System.exit(1);
      throw wrong;
    }
    if (settings.off()) {
      return "io.ebb.agent says so";
    }
    if (!started) {
      started = true;
      Daemons.init();
      Hook.init(instrumentation, LimitParts.HELD, LimitParts.CACHED);
      new NettyTransformer(
              settings.excluded(),
              () -> Privileged.run(Library::warmUp),
              reliance -> Privileged.run(() -> Pools.stepAsideFor(reliance)))
          .install(instrumentation);
      instrumentation.addTransformer(new FaultTransformer(settings.excluded()), false);
      if (settings.failsOnLeak()) {
        new TestTransformer().install(instrumentation);
        // Unless this is set, Vert.x turns detection off, and pipelines then show Ebb no channel.
        System.getProperties().putIfAbsent("io.netty.leakDetection.level", "simple");
      }
    }
    return null;
  }

  @SuppressWarnings("removal")
  private static boolean isPermitted() {
    SecurityManager manager = System.getSecurityManager();
    try {
      if (manager != null) {
        manager.checkPermission(new AllPermission());
      }
      return true;
    } catch (SecurityException denied) {
      return false;
    }
  }
}
