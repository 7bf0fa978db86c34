package io.ebb.agent;

import io.ebb.agent.command.Main;

/**
 * What {@code -jar} starts. The JVM resolves the types in all of a main class's public methods, and
 * a trimmed Java may lack the one that {@link Launcher#premain} takes.
 */
final class CommandLauncher {
  private CommandLauncher() {}

  public static void main(String[] args) {
    if (Launcher.isJavaTooOld()) {
      System.err.println("Ebb's command " + Launcher.needsNewerJava());
      System.exit(1);
    }
    Main.main(args);
  }
}
