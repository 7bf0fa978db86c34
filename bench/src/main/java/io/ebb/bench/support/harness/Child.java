package io.ebb.bench.support.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import io.ebb.bench.support.sizes.SizePatterns;
import io.netty.buffer.ByteBufAllocator;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Function;

/** The child's side of a {@link ChildJvm}: what it was asked to measure, and how it answers. */
public final class Child {
  static final String PARENT_PROPERTY = "ebb.bench.parent";
  static final String ALLOCATOR_PROPERTY = "ebb.bench.allocator";
  static final String SIZES_PROPERTY = "ebb.bench.sizes";

  /** Sets replies apart from whatever else the JVM prints. */
  static final String REPLY_PREFIX = "@reply ";

  static final Gson JSON = new Gson();

  private Child() {}

  /** Runs the main class that the first argument names, and exits when that returns or throws. */
  public static void main(String[] args) throws ReflectiveOperationException {
    endWithParent();
    var main = Class.forName(args[0]).getMethod("main", String[].class);
    main.setAccessible(true);
    try {
      main.invoke(null, (Object) Arrays.copyOfRange(args, 1, args.length));
    } catch (InvocationTargetException e) {
      e.printStackTrace();
      System.exit(1);
    }
    System.exit(0);
  }

  /** Halts this JVM within seconds of the command's end, even if the command was killed. */
  @SuppressWarnings("FutureReturnValueIgnored")
  public static void endWithParent() {
    Long parent = Long.getLong(PARENT_PROPERTY);
    if (parent != null) {
      Runnable halt = () -> Runtime.getRuntime().halt(1);
      ProcessHandle.of(parent).ifPresentOrElse(process -> process.onExit().thenRun(halt), halt);
    }
  }

  /** Creates the allocator that this JVM is to measure. */
  public static ByteBufAllocator newAllocator() {
    return Allocators.create(System.getProperty(ALLOCATOR_PROPERTY, "ebb"));
  }

  /** Returns the same size patterns as the command has. */
  public static SizePatterns patterns() {
    String file = System.getProperty(SIZES_PROPERTY);
    return new SizePatterns(file == null ? null : Path.of(file));
  }

  /** Returns the settings that were passed to {@link ChildJvm#call}. */
  public static <T> T settings(String[] args, Class<T> type) {
    return JSON.fromJson(args[0], type);
  }

  /** Answers each line from {@link ChildJvm#send}, until the command goes away. */
  public static void answer(Function<String, Object> answers) throws IOException {
    BufferedReader questions = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = questions.readLine(); line != null; line = questions.readLine()) {
      reply(answers.apply(line));
    }
  }

  /** Sends a value to {@link ChildJvm#receive}. */
  public static void reply(Object value) {
    System.out.println(REPLY_PREFIX + JSON.toJson(value));
    System.out.flush();
  }
}
