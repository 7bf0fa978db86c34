package io.ebb.agent.command.attach;

import java.util.List;
import java.util.Set;

/**
 * The arguments of a {@code java} command, split where the JVM's options end.
 *
 * @param program the main class, module or jar; empty if the arguments don't show it
 */
record JavaArguments(List<String> options, String program) {
  private static final Set<String> TAKE_A_VALUE =
      Set.of(
          "-cp",
          "-classpath",
          "--class-path",
          "-p",
          "--module-path",
          "--upgrade-module-path",
          "--add-modules",
          "--limit-modules",
          "--add-exports",
          "--add-opens",
          "--add-reads",
          "--patch-module",
          "--enable-native-access",
          "--source");

  static JavaArguments parse(List<String> arguments) {
    int next = 0;
    while (next < arguments.size()) {
      String argument = arguments.get(next);
      if (argument.startsWith("--module=")) {
        return new JavaArguments(arguments.subList(0, next), argument.split("=", 2)[1]);
      }
      if (!argument.startsWith("-") && !argument.startsWith("@")) {
        return new JavaArguments(arguments.subList(0, next), argument);
      }
      next += TAKE_A_VALUE.contains(argument) ? 2 : 1;
    }
    return new JavaArguments(arguments, "");
  }

  /** Whether these options, of which the last one counts, turn an {@code -XX} flag on. */
  static boolean turnOn(List<String> options, String flag) {
    return options.lastIndexOf("-XX:+" + flag) > options.lastIndexOf("-XX:-" + flag);
  }
}
