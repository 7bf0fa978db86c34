package io.ebb.agent.command.attach;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.sun.tools.attach.AgentInitializationException;
import com.sun.tools.attach.AgentLoadException;
import com.sun.tools.attach.AttachNotSupportedException;
import com.sun.tools.attach.VirtualMachine;
import io.ebb.agent.command.probe.Probe;
import io.ebb.agent.command.probe.Wire;
import io.ebb.internal.names.SharedNames;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/**
 * A connection to the probe in one target. It attaches once, however many requests follow, and no
 * call waits for ever. For one thread at a time.
 */
public final class Session implements Closeable {
  private static final int SIGNAL_SECONDS = 5;
  private static final int ATTACH_SECONDS = 10;
  private static final int ANSWER_SECONDS = 30;

  private final long pid;
  private final Wire wire;
  private final Consumer<String> warnings;
  private final Set<String> warned = new HashSet<>();

  private Session(long pid, Wire wire, Consumer<String> warnings) {
    this.pid = pid;
    this.wire = wire;
    this.warnings = warnings;
  }

  /**
   * Attaches, unless it shows from outside that there is no Ebb to ask.
   *
   * @param warnings hears of each copy of Ebb that is left out, while another does answer
   */
  public static Session open(Target target, Consumer<String> warnings) {
    long pid = target.pid();
    if (target.ebb() == Target.Ebb.NO) {
      throw noEbb(pid);
    }
    System.getProperties()
        .putIfAbsent("sun.tools.attach.attachTimeout", "" + SECONDS.toMillis(SIGNAL_SECONDS));
    try (Rendezvous rendezvous = new Rendezvous(target)) {
      return new Session(pid, within(ATTACH_SECONDS, pid, () -> load(pid, rendezvous)), warnings);
    } catch (IOException e) {
      throw new CommandFailure("Can't attach to process " + pid + ": " + e, e);
    }
  }

  private static Wire load(long pid, Rendezvous rendezvous) throws IOException {
    try {
      VirtualMachine jvm = VirtualMachine.attach(Long.toString(pid));
      try {
        // An older JVM would log its failure to load the probe.
        String java = jvm.getSystemProperties().getProperty("java.specification.version", "");
        if (java.matches("1\\..*|9|1[0-6]")) {
          throw noEbb(pid);
        }
        jvm.loadAgent(rendezvous.jarInTarget(), rendezvous.socketInTarget());
      } finally {
        jvm.detach();
      }
    } catch (AttachNotSupportedException e) {
      throw new CommandFailure(
          "Process " + pid + " has attach disabled, or is frozen: " + e.getMessage(), e);
    } catch (AgentLoadException | AgentInitializationException e) {
      throw new CommandFailure("Process " + pid + " refuses the attach: " + e.getMessage(), e);
    }
    return new Wire(rendezvous.accept());
  }

  /** Returns at least one answer, and the allocator with the most live bytes first. */
  public List<Answer> ask(Map<String, String> request) {
    List<Answer> answers = new ArrayList<>();
    List<String> problems = new ArrayList<>();
    for (Map<String, String> fields : exchange(request)) {
      if (fields.containsKey(Probe.TOO_OLD)) {
        problems.add(
            "Process "
                + pid
                + " has an Ebb that is too old for this command. Upgrade it, or use its"
                + " leakReport() or JMX.");
      } else if (fields.containsKey(Probe.ERROR)) {
        problems.add("Ebb in process " + pid + " answers: " + fields.get(Probe.ERROR));
      } else {
        answers.add(new Answer(fields));
      }
    }
    if (answers.isEmpty()) {
      throw problems.isEmpty() ? noEbb(pid) : new CommandFailure(problems.get(0));
    }
    problems.stream().filter(warned::add).forEach(warnings);
    answers.sort(
        Comparator.comparingLong((Answer answer) -> -answer.number(SharedNames.LIVE_BYTES))
            .thenComparing(Answer::allocator));
    return answers;
  }

  private List<Map<String, String>> exchange(Map<String, String> request) {
    try {
      return within(
          ANSWER_SECONDS,
          pid,
          () -> {
            wire.send(List.of(request));
            return wire.receive();
          });
    } catch (IOException e) {
      throw new CommandFailure("Process " + pid + " has ended, or is out of memory.", e);
    }
  }

  /** The JDK's attach can't be interrupted, so the work gets a thread that can be left behind. */
  private static <T> T within(int seconds, long pid, Callable<T> work) throws IOException {
    FutureTask<T> task = new FutureTask<>(work);
    Thread thread = new Thread(task, "ebb-session");
    thread.setDaemon(true);
    thread.start();
    try {
      return task.get(seconds, SECONDS);
    } catch (TimeoutException e) {
      throw new CommandFailure(
          "Process " + pid + " gave no answer in " + seconds + " s. Is it frozen or paused?", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CommandFailure("Interrupted.", e);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof CommandFailure failure) {
        throw failure;
      }
      throw e.getCause() instanceof IOException failure ? failure : new IOException(e.getCause());
    }
  }

  private static CommandFailure noEbb(long pid) {
    return new CommandFailure(
        "Process "
            + pid
            + " runs no Ebb allocator. Start it with -javaagent:ebb-agent.jar; if it has that, Netty"
            + " has asked for no buffer yet.");
  }

  @Override
  public void close() throws IOException {
    wire.close();
  }
}
