package io.ebb.agent;

import io.ebb.agent.loading.Library;
import io.ebb.agent.rewrite.NettyTransformer;
import io.ebb.agent.support.Daemons;
import io.ebb.agent.support.Log;
import io.ebb.agent.takeover.Hook;
import java.lang.instrument.Instrumentation;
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
    new NettyTransformer(Library::warmUp).install(instrumentation);
  }
}
