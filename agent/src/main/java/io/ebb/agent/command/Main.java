package io.ebb.agent.command;

import io.ebb.agent.command.attach.CommandFailure;
import io.ebb.agent.command.report.Text;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/** Reads the command line, runs a subcommand, and turns each failure into one line. */
@Command(
    name = "java -jar ebb-agent.jar",
    description = "Inspects a local JVM that runs Ebb. With no command, lists the JVMs in reach.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    subcommands = {
      StatusCommand.class,
      LeaksCommand.class,
      TrackCommand.class,
      SizesCommand.class,
      TrimCommand.class,
      JournalCommand.class,
      CommandLine.HelpCommand.class
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class Main implements Callable<Integer> {
  @Spec private CommandSpec spec;

  private Main() {}

  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    CommandLine command =
        new CommandLine(new Main())
            .registerConverter(Duration.class, Arguments::duration)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExpandAtFiles(false)
            .setParameterExceptionHandler(Main::badUsage)
            .setExecutionExceptionHandler(Main::failed);
    String version = "Ebb " + Main.class.getPackage().getImplementationVersion();
    command.getCommandSpec().version(version);
    command.getSubcommands().values().forEach(sub -> sub.getCommandSpec().version(version));
    return command;
  }

  @Override
  public Integer call() {
    Jvms.list(spec.commandLine().getOut(), spec.commandLine().getErr());
    return ExitCode.OK;
  }

  private static int badUsage(ParameterException problem, String[] args) {
    CommandLine command = problem.getCommandLine();
    String help = command.getCommandSpec().qualifiedName() + " --help";
    command.getErr().println(Text.oneLine(problem.getMessage() + ". See: " + help));
    return ExitCode.USAGE;
  }

  private static int failed(Exception problem, CommandLine command, ParseResult parsed) {
    PrintWriter err = command.getErr();
    if (problem instanceof CommandFailure) {
      err.println(Text.oneLine(String.valueOf(problem.getMessage())));
    } else {
      problem.printStackTrace(err);
    }
    return ExitCode.SOFTWARE;
  }
}
