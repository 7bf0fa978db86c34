import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import io.ebb.BufferScope;
import io.ebb.EbbAllocator;
import io.ebb.LeakTracking;
import io.ebb.internal.control.Control;
import io.ebb.jmx.EbbJmx;
import io.ebb.micrometer.EbbMeterBinder;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.bootstrap.ChannelInitializerExtension;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import java.lang.management.ManagementFactory;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import javax.management.MBeanInfo;
import javax.management.MBeanParameterInfo;
import jdk.jfr.Event;
import jdk.jfr.EventType;

/**
 * Prints what programs, dashboards, the agent and the command know of an Ebb jar by name, one fact
 * a line. It asks the running library, so a later jar keeps the promises if it prints every line
 * that the release does.
 */
final class Names {
  /** A property that is read refuses nonsense, and one that was dropped takes it. */
  private static final Map<String, List<String>> PROPERTIES =
      Map.of(
          "maxDirectMemory", List.of("512m", "2G", "512MiB", "64 mb", "12345678", "nonsense"),
          "releaseDelay", List.of("2s", "500ms", "1m", "1h", "PT2S", "0", "off", "nonsense"),
          "leakTracking", List.of("off", "sampled", "all", "nonsense"),
          "guard", List.of("off", "sampled", "all", "nonsense"),
          "wipe", List.of("off", "zero", "poison", "nonsense"),
          "nativeAccess", List.of("true", "false", "nonsense"));

  /** The agent, the command and the library find these in each other by reflection. */
  private static final Map<String, String> REFLECTED =
      Map.of(
          "io.ebb.AgentEntry", ".*",
          "io.ebb.EbbAllocator$Builder", "io.ebb.EbbAllocator.Builder",
          "io.ebb.agent.LimitParts", ".*",
          "io.ebb.agent.command.probe.Probe", "agentmain",
          "io.ebb.internal.control.Control", "answer",
          "io.ebb.internal.guard.JournalReader", "main|run",
          "io.ebb.jmx.AllocatorBean", "dynamic",
          "io.ebb.micrometer.EbbMeterBinder", "firstBinding");

  private static final List<String> REQUESTS =
      List.of("status", "dump", "leaks", "leaksJson", "track", "sizes", "trim", "nonsense");

  private Names() {}

  public static void main(String[] args) throws Exception {
    try (EbbAllocator allocator = EbbAllocator.builder().leakTracking(LeakTracking.ALL).build()) {
      meters(allocator);
      bean(allocator);
      report(allocator);
      REQUESTS.forEach(Names::answer);
    }
    for (Map.Entry<String, String> type : REFLECTED.entrySet()) {
      members(Class.forName(type.getKey()), type.getValue());
    }
    module(Path.of(args[0]));
    events(args[0]);
    PROPERTIES.forEach((name, values) -> values.forEach(value -> property(name, value)));
  }

  private static void print(Object... words) {
    System.out.println(String.join(" ", Stream.of(words).map(String::valueOf).toList()));
  }

  private static void property(String name, String value) {
    System.setProperty("io.ebb." + name, value);
    try (EbbAllocator allocator = new EbbAllocator()) {
      print("property", name, value, "gives", effect(name, allocator));
    } catch (IllegalArgumentException | UnsupportedOperationException refusal) {
      print("property", name, value, "gives", refusal.getClass().getSimpleName());
    } finally {
      System.clearProperty("io.ebb." + name);
    }
  }

  private static Object effect(String name, EbbAllocator allocator) {
    return switch (name) {
      case "maxDirectMemory" -> allocator.metric().maxDirectMemory();
      case "leakTracking" ->
          json(allocator.leakReport().toJson()).getAsJsonObject().get("tracking");
      case "wipe" -> {
        ByteBuf buffer = allocator.heapBuffer(1).writeByte(1);
        byte[] array = buffer.array();
        int offset = buffer.arrayOffset();
        buffer.release();
        yield array[offset];
      }
      default -> "an allocator";
    };
  }

  private static void meters(EbbAllocator allocator) {
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    new EbbMeterBinder(allocator).bindTo(registry);
    for (Meter meter : registry.getMeters()) {
      Meter.Id id = meter.getId();
      print("meter", id.getName(), id.getTags(), id.getType(), id.getBaseUnit());
    }
  }

  private static void bean(EbbAllocator allocator) throws Exception {
    try (EbbJmx jmx = EbbJmx.register(allocator, "checked")) {
      MBeanInfo info = ManagementFactory.getPlatformMBeanServer().getMBeanInfo(jmx.objectName());
      print("JMX name", jmx.objectName());
      for (var attribute : info.getAttributes()) {
        print("JMX attribute", attribute.getName(), attribute.getType());
      }
      for (var operation : info.getOperations()) {
        var types = Arrays.stream(operation.getSignature()).map(MBeanParameterInfo::getType);
        print("JMX operation", operation.getName(), types.toList(), operation.getReturnType());
      }
    }
  }

  private static void report(EbbAllocator allocator) {
    try (BufferScope scope = allocator.openScope("checked")) {
      ByteBuf handled = scope.directBuffer(8);
      new EmbeddedChannel(new ChannelInboundHandlerAdapter()).writeInbound(handled);
      ByteBuf hinted = scope.directBuffer(8).touch("a hint");
      fields("", json(scope.leakReport().toJson()));
      handled.release();
      hinted.release();
    }
  }

  private static void answer(String request) {
    for (var answer : Control.answer(Map.of("request", request, "level", "ALL", "millis", "1"))) {
      answer.forEach(
          (field, value) -> print("request", request, field, value.getClass().getSimpleName()));
    }
  }

  private static void members(Class<?> type, String names) {
    // Of two overloads, the one that takes Ebb's internal types is not the other side's.
    Stream.<Member[]>of(
            type.getDeclaredConstructors(), type.getDeclaredMethods(), type.getDeclaredFields())
        .flatMap(Stream::of)
        .filter(member -> member.getName().matches(names) && !member.isSynthetic())
        .filter(member -> !Modifier.isPrivate(member.getModifiers()))
        .filter(member -> !member.toString().matches(".*\\(.*io\\.ebb\\.internal.*"))
        .forEach(member -> print("member", member));
  }

  private static JsonElement json(String text) {
    return JsonParser.parseString(text);
  }

  private static void fields(String path, JsonElement value) {
    if (value.isJsonObject()) {
      value.getAsJsonObject().asMap().forEach((name, field) -> fields(path + "." + name, field));
    } else if (value.isJsonArray()) {
      value.getAsJsonArray().forEach(element -> fields(path + "[]", element));
    } else if (value.isJsonPrimitive()) {
      var plain = value.getAsJsonPrimitive();
      print("JSON", path, plain.isNumber() ? "number" : plain.isString() ? "text" : "boolean");
    } else {
      print("JSON", path, "null");
    }
  }

  private static void module(Path jar) {
    ModuleDescriptor module = ModuleFinder.of(jar).findAll().iterator().next().descriptor();
    module.exports().forEach(export -> print("module", module.name(), "exports", export));
    module.provides().forEach(offer -> print("module", module.name(), "provides", offer.service()));
    print("the flag finds", ServiceLoader.load(ChannelInitializerExtension.class).stream().count());
  }

  private static void events(String jar) throws Exception {
    try (JarFile classes = new JarFile(jar)) {
      for (JarEntry entry : Collections.list(classes.entries())) {
        if (entry.getName().matches("io/ebb/.*\\.class")) {
          String name = entry.getName().replace('/', '.').replaceAll("\\.class$", "");
          Class<?> type = Class.forName(name, false, Names.class.getClassLoader());
          if (Event.class.isAssignableFrom(type)) {
            EventType event = EventType.getEventType(type.asSubclass(Event.class));
            for (var field : event.getFields()) {
              print(
                  "JFR",
                  event.getName(),
                  field.getName(),
                  field.getTypeName(),
                  field.getContentType());
            }
          }
        }
      }
    }
  }
}
