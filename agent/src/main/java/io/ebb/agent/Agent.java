package io.ebb.agent;

import io.ebb.agent.loading.Library;
import io.ebb.agent.rewrite.NettyTransformer;
import io.ebb.agent.support.Daemons;
import io.ebb.agent.support.Log;
import io.ebb.agent.support.Privileged;
import io.ebb.agent.takeover.Hook;
import java.lang.instrument.Instrumentation;
import java.security.AllPermission;
import org.jspecify.annotations.Nullable;

/**
 * What {@code -javaagent} starts. Only the JVM calls this.
 *
 * <p>It loads no Netty, and starts neither JMX nor {@code java.util.logging}: the application may
 * yet install its own managers for those.
 */
public final class Agent {
  private static boolean started;

  private Agent() {}

  public static void premain(@Nullable String options, Instrumentation instrumentation) {
    if (!isPermitted()) {
      Log.line("Ebb is off: the security manager must grant AllPermission to ebb-agent.jar");
      return;
    }
    String fault = SettingsCheck.faultIn(options, System.getProperties());
    if (fault != null) {
      Log.line("Ebb can't start: " + fault);
      System.exit(1);
    }
    if (started) {
      return;
    }
    started = true;
    Daemons.init();
    Hook.init(instrumentation, LimitParts.HELD, LimitParts.CACHED);
    new NettyTransformer(() -> Privileged.run(Library::warmUp)).install(instrumentation);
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
