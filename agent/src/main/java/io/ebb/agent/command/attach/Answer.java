package io.ebb.agent.command.attach;

import io.ebb.internal.names.SharedNames;
import java.util.Map;
import java.util.regex.Pattern;

/** What one allocator said. The library's entry point names the fields. */
public record Answer(Map<String, String> fields) {
  /** Ebb escapes these itself, but root shouldn't trust another user's process with a terminal. */
  private static final Pattern CONTROLS =
      Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}&&[^\\n\\t]]");

  public String allocator() {
    return text(SharedNames.ALLOCATOR);
  }

  public String text(String name) {
    return CONTROLS.matcher(raw(name)).replaceAll("?");
  }

  /** Only for a caller that spells out what can't be seen before it prints any of this. */
  public String raw(String name) {
    String value = fields.get(name);
    if (value == null) {
      throw new CommandFailure(
          "The answer has no " + name + ". Use the ebb-agent.jar of that process's Ebb version.");
    }
    return value;
  }

  /** Whether the field is there. An older Ebb lacks the newer ones. */
  public boolean has(String name) {
    return fields.containsKey(name);
  }

  public long number(String name) {
    return Long.parseLong(text(name));
  }
}
