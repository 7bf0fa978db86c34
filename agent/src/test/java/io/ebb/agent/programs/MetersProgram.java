package io.ebb.agent.programs;

import io.ebb.EbbAllocator;
import java.io.File;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.function.IntUnaryOperator;

/**
 * Says what Micrometer's global registry holds. Takes the name of a case, and a tenant's class path
 * if that needs one. Micrometer is whichever the class path has, so it is called by reflection.
 */
public final class MetersProgram {
  private static final String MICROMETER = "io.micrometer.core.instrument.";
  private static final ClassLoader OWN = MetersProgram.class.getClassLoader();

  private MetersProgram() {}

  public static void main(String[] args) throws Exception {
    switch (args[0]) {
      case "allocate" -> {
        allocate(new Tenant());
        print("meters");
      }
      case "bindEarly" -> {
        bind();
        allocate(new Tenant());
        print("meters");
      }
      case "bindLate" -> bindLate();
      case "configureLate" -> configureLate();
      case "undeploy" -> undeploy(args[1]);
      case "undeployWithMicrometer" -> awaitCollected(countItsOwn(args[1]));
      default -> throw new IllegalArgumentException(args[0]);
    }
  }

  private static void bindLate() throws Exception {
    Object child = newRegistry(registry(OWN));
    allocate(new Tenant());
    // Figures that differ from each other, so that two swapped meters show.
    int[] sizes = {100, 100, 100, 100, 5 << 20, 5 << 20, 5 << 20};
    for (int size : sizes) {
      EbbAllocator.shared().directBuffer(size).release();
    }
    EbbAllocator.shared().heapBuffer(1000);
    EbbAllocator.shared().trim();
    print("before");
    Set<String> agents = describe(child);
    bind();
    print("after");
    Set<String> binders = describe(child);
    System.out.println(agents + "\n" + binders);
    System.out.println("otherwise equal: " + agents.equals(binders));
  }

  private static void bind() throws Exception {
    Class<?> binder = Class.forName("io.ebb.micrometer.EbbMeterBinder");
    binder
        .getMethod("bindTo", Class.forName(MICROMETER + "MeterRegistry"))
        .invoke(
            binder.getConstructor(EbbAllocator.class).newInstance(EbbAllocator.shared()),
            registry(OWN));
  }

  private static void undeploy(String classPath) throws Exception {
    IntUnaryOperator staying = allocate(deploy(classPath, true));
    try {
      awaitCollected(printBoth(classPath));
      await(() -> meters(registry(OWN)).size() <= 15);
      print("left");
    } finally {
      Reference.reachabilityFence(staying);
    }
  }

  private static WeakReference<ClassLoader> printBoth(String classPath) throws Exception {
    IntUnaryOperator leaving = allocate(deploy(classPath, true));
    print("both");
    return new WeakReference<>(leaving.getClass().getClassLoader());
  }

  private static WeakReference<ClassLoader> countItsOwn(String classPath) throws Exception {
    ClassLoader loader = allocate(deploy(classPath, false)).getClass().getClassLoader();
    System.out.println("its own: " + meters(registry(loader)).size());
    Thread.sleep(1200); // For a pass of its releaser.
    return new WeakReference<>(loader);
  }

  private static void awaitCollected(WeakReference<ClassLoader> loader) throws Exception {
    await(() -> loader.get() == null);
    System.out.println("collected: " + (loader.get() == null));
  }

  private static void await(Callable<Boolean> condition) throws Exception {
    for (int i = 0; i < 300 && !condition.call(); i++) {
      System.gc();
      Thread.sleep(100);
    }
  }

  private static IntUnaryOperator deploy(String classPath, boolean sharesMicrometer)
      throws Exception {
    List<URL> urls = new ArrayList<>();
    for (String entry : classPath.split(File.pathSeparator, -1)) {
      urls.add(new File(entry).toURI().toURL());
    }
    ClassLoader container =
        new ClassLoader(ClassLoader.getPlatformClassLoader()) {
          @Override
          protected Class<?> findClass(String name) throws ClassNotFoundException {
            return sharesMicrometer && name.startsWith(MICROMETER)
                ? OWN.loadClass(name)
                : super.findClass(name);
          }
        };
    return new URLClassLoader(urls.toArray(URL[]::new), container)
        .loadClass(MetersProgram.class.getPackageName() + ".Tenant")
        .asSubclass(IntUnaryOperator.class)
        .getConstructor()
        .newInstance();
  }

  /** Has the tenant take its first buffers, and waits for the agent's work in the background. */
  private static IntUnaryOperator allocate(IntUnaryOperator tenant) throws Exception {
    Object global = registry(tenant.getClass().getClassLoader());
    Object own = newRegistry(global);
    own.getClass()
        .getMethod("counter", String.class, String[].class)
        .invoke(own, "own", new String[0]);
    return allocateUnconfigured(tenant, "ebb-jmx", "ebb-meters");
  }

  private static Object newRegistry(Object parent) throws Exception {
    ClassLoader loader = parent.getClass().getClassLoader();
    Object child =
        loader.loadClass(MICROMETER + "simple.SimpleMeterRegistry").getConstructor().newInstance();
    parent
        .getClass()
        .getMethod("add", loader.loadClass(MICROMETER + "MeterRegistry"))
        .invoke(parent, child);
    return child;
  }

  /** The first buffer comes before the filters. */
  private static void configureLate() throws Exception {
    allocateUnconfigured(new Tenant(), "ebb-jmx");
    Object config = ask(registry(OWN), "MeterRegistry", "config");
    config
        .getClass()
        .getMethod("commonTags", String[].class)
        .invoke(config, (Object) new String[] {"region", "north"});
    Class<?> filters = Class.forName(MICROMETER + "config.MeterFilter");
    Object deny =
        filters.getMethod("denyNameStartsWith", String.class).invoke(null, "ebb.allocations");
    config.getClass().getMethod("meterFilter", filters).invoke(config, deny);
    allocate(new Tenant());
    print("meters");
    System.out.println(
        "all tagged: "
            + describe(registry(OWN)).stream().allMatch(meter -> meter.contains("north")));
  }

  private static IntUnaryOperator allocateUnconfigured(IntUnaryOperator tenant, String... threads)
      throws InterruptedException {
    Thread caller = new Thread(() -> System.out.println("MiB taken: " + tenant.applyAsInt(2)));
    caller.setContextClassLoader(tenant.getClass().getClassLoader());
    caller.start();
    caller.join();
    for (String name : threads) {
      for (Thread thread : Thread.getAllStackTraces().keySet()) {
        if (thread.getName().equals(name)) {
          thread.join();
        }
      }
    }
    return tenant;
  }

  private static Object registry(ClassLoader loader) throws Exception {
    return loader.loadClass(MICROMETER + "Metrics").getField("globalRegistry").get(null);
  }

  private static List<?> meters(Object registry) throws Exception {
    return (List<?>) registry.getClass().getMethod("getMeters").invoke(registry);
  }

  private static void print(String title) throws Exception {
    List<?> meters = meters(registry(OWN));
    Set<String> allocators = new TreeSet<>();
    for (Object meter : meters) {
      Object id = ask(meter, "Meter", "getId");
      allocators.add(
          String.valueOf(id.getClass().getMethod("getTag", String.class).invoke(id, "allocator")));
    }
    System.out.println(title + ": " + meters.size() + " of " + allocators);
  }

  /** All about each meter but its tag for the allocator. */
  private static Set<String> describe(Object registry) throws Exception {
    Set<String> all = new TreeSet<>();
    for (Object meter : meters(registry)) {
      Object id = ask(meter, "Meter", "getId");
      StringBuilder text = new StringBuilder();
      for (String part :
          List.of("getName", "getTags", "getType", "getBaseUnit", "getDescription")) {
        text.append(ask(id, "Meter$Id", part)).append(' ');
      }
      text.append(ask(meter, "Meter", "measure"));
      all.add(text.toString().replaceAll("tag\\(allocator=io.netty\\)(, )?", ""));
    }
    return all;
  }

  private static Object ask(Object target, String type, String method) throws Exception {
    return Class.forName(MICROMETER + type).getMethod(method).invoke(target);
  }
}
