package io.ebb.agent.takeover;

import io.ebb.agent.support.Daemons;
import io.ebb.agent.support.Log;
import java.util.concurrent.CompletableFuture;
import javax.management.DynamicMBean;
import javax.management.JMException;
import javax.management.ObjectName;

/** Shows one copy's figures in JMX and Micrometer. It doesn't keep the copy alive. */
final class Dashboards {
  private final GlobalMeters meters = new GlobalMeters();
  private final CompletableFuture<ObjectName> registered = new CompletableFuture<>();

  private Dashboards() {}

  /**
   * Works in the background, since the MBean server is slow to start.
   *
   * @return what takes the figures away again
   */
  static Runnable showSoon(Copy copy, String name) {
    Dashboards dashboards = new Dashboards();
    Daemons.startInCallersContext("ebb-jmx", () -> dashboards.show(copy, name));
    return dashboards::hide;
  }

  private void show(Copy copy, String name) {
    String missing = "JMX";
    try {
      DynamicMBean bean = (DynamicMBean) copy.newBean();
      ObjectName objectName = WeakBean.register(bean, name);
      registered.complete(objectName);
      missing = "Micrometer";
      meters.publish(copy, bean, objectName.getKeyProperty("name"));
    } catch (ReflectiveOperationException | JMException | RuntimeException | LinkageError e) {
      Log.line("Ebb's figures for " + name + " are not in " + missing + ": " + Log.reason(e));
    }
  }

  private void hide() {
    // The meters go first: once the name is free, the next copy takes it for its own.
    meters.withdraw();
    if (registered.isDone()) {
      WeakBean.unregister(registered.join());
    }
  }
}
