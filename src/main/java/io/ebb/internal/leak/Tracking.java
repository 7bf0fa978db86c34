package io.ebb.internal.leak;

import io.netty.util.ResourceLeakDetector;
import io.netty.util.ResourceLeakDetector.Level;

/** Which buffers get a record. */
public enum Tracking {
  OFF,
  SAMPLED,
  ALL;

  /** What Netty's leak level asks for now. Programs and tests change it while they run. */
  static Tracking ofNetty() {
    Level level = ResourceLeakDetector.getLevel();
    return level == Level.DISABLED ? OFF : level == Level.PARANOID ? ALL : SAMPLED;
  }
}
