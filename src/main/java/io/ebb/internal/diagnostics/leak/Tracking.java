package io.ebb.internal.diagnostics.leak;

import io.netty.util.ResourceLeakDetector;
import io.netty.util.ResourceLeakDetector.Level;
import java.util.Locale;

/** Which buffers get a record. */
public enum Tracking {
  OFF,
  SAMPLED,
  ALL;

  /** The name that users know. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** What Netty's leak level asks for now. Programs and tests change it while they run. */
  static Tracking ofNetty() {
    Level level = ResourceLeakDetector.getLevel();
    return level == Level.DISABLED ? OFF : level == Level.PARANOID ? ALL : SAMPLED;
  }
}
