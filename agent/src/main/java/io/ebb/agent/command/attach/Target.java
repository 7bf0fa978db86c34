package io.ebb.agent.command.attach;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A JVM that is safe to attach to. Only {@link Processes} makes one, after its checks.
 *
 * @param program its main class or jar, without arguments, which may hold secrets
 * @param tmp its folder for temporary files, as this process reaches it
 * @param ownTmp the same folder, as the target reaches it
 * @param foreignUser its user id if that isn't ours, which only root can attach to
 */
public record Target(
    long pid, String program, Ebb ebb, Path tmp, Path ownTmp, @Nullable Integer foreignUser) {

  /** Whether an allocator is open in a JVM, as far as that shows from outside. */
  public enum Ebb {
    YES,
    NO,
    UNKNOWN
  }
}
