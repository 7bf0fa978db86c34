package io.ebb.agent.command.probe;

import io.ebb.internal.names.SharedNames;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Passes the command's requests to every copy of Ebb in this JVM, and sends back their answers.
 *
 * <p>It changes no class and keeps nothing between requests, so it pins no class loader. Its thread
 * ends when the command does. Only the JVM's attach mechanism starts it.
 */
public final class Probe implements Runnable {
  /** The field of an answer that says why there is nothing else in it. */
  public static final String ERROR = SharedNames.ERROR;

  /** The only field of the answer for a copy of Ebb that has no entry point. */
  public static final String TOO_OLD = "tooOld";

  // No package prefix, so that a relocated Ebb is found too.
  private static final String ALLOCATOR = SharedNames.ALLOCATOR_SUFFIX;
  private static final String ENTRY_POINT = SharedNames.CONTROL_SUFFIX;

  private final Instrumentation instrumentation;
  private final Wire wire;

  private Probe(Instrumentation instrumentation, Wire wire) {
    this.instrumentation = instrumentation;
    this.wire = wire;
  }

  /** Connects to the Unix domain socket on which the command waits. */
  public static void agentmain(String socket, Instrumentation instrumentation) throws IOException {
    // A miss makes the class loader open the probe's jar now, while it is known to be ours.
    ClassLoader.getSystemResource("io/ebb/agent/command/probe/absent");
    Wire wire;
    try {
      wire = new Wire(SocketChannel.open(UnixDomainSocketAddress.of(socket)));
    } catch (IOException commandGaveUp) {
      return; // Throwing would put a stack trace in the server's log.
    }
    try {
      Thread thread = new Thread(null, new Probe(instrumentation, wire), "ebb-command", 0, false);
      thread.setDaemon(true);
      thread.start();
    } catch (OutOfMemoryError noThread) {
      wire.close();
    }
  }

  @Override
  public void run() {
    try (wire) {
      while (true) {
        for (Map<String, String> request : wire.receive()) {
          wire.send(askEveryCopy(request));
        }
      }
    } catch (IOException | RuntimeException | OutOfMemoryError ended) {
      // The command sees the connection close. An uncaught error makes some servers exit.
    }
  }

  private List<Map<String, String>> askEveryCopy(Map<String, String> request) {
    List<Map<String, String>> answers = new ArrayList<>();
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      if (type.getName().endsWith(ALLOCATOR)) {
        try {
          ask(type, request, answers);
        } catch (InvocationTargetException e) {
          answers.add(Map.of(ERROR, String.valueOf(e.getCause())));
        } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
          answers.add(Map.of(ERROR, e.toString()));
        }
      }
    }
    return answers;
  }

  private void ask(Class<?> allocator, Map<String, String> request, List<Map<String, String>> all)
      throws ReflectiveOperationException {
    ClassLoader loader = allocator.getClassLoader();
    Class<?> entryPoint;
    try {
      entryPoint = Class.forName(allocator.getPackageName() + ENTRY_POINT, false, loader);
    } catch (ClassNotFoundException e) {
      all.add(Map.of(TOO_OLD, ""));
      return;
    }
    if (entryPoint.getClassLoader() != loader) {
      all.add(Map.of(TOO_OLD, "")); // That one belongs to a newer copy in a parent loader.
      return;
    }
    export(entryPoint);
    Method answer = entryPoint.getMethod(SharedNames.ANSWER, Map.class);
    for (Object fields : (List<?>) answer.invoke(null, request)) {
      Map<String, String> copy = new LinkedHashMap<>();
      for (Map.Entry<?, ?> field : ((Map<?, ?>) fields).entrySet()) {
        copy.put(String.valueOf(field.getKey()), String.valueOf(field.getValue()));
      }
      all.add(copy);
    }
  }

  /** On the module path, Ebb exports the entry point's package to nobody. */
  private void export(Class<?> entryPoint) {
    Module ebb = entryPoint.getModule();
    Module probe = Probe.class.getModule();
    String name = entryPoint.getPackageName();
    if (!ebb.isExported(name, probe)) {
      Map<String, Set<Module>> exports = Map.of(name, Set.of(probe));
      instrumentation.redefineModule(ebb, Set.of(), exports, Map.of(), Set.of(), Map.of());
    }
  }
}
