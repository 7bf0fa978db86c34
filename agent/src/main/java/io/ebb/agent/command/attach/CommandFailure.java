package io.ebb.agent.command.attach;

/** Why the command can't do what was asked, in one line for its user. */
public final class CommandFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  public CommandFailure(String line) {
    super(line);
  }

  public CommandFailure(String line, Throwable cause) {
    super(line, cause);
  }
}
