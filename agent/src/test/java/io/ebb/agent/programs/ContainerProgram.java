package io.ebb.agent.programs;

import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.function.IntUnaryOperator;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/**
 * Deploys two tenants, in loaders that can't see the class path, and undeploys one that still holds
 * buffers. Takes the tenants' class path, and expects a limit of 64 MiB.
 */
public final class ContainerProgram {
  private ContainerProgram() {}

  public static void main(String[] args) throws Exception {
    IntUnaryOperator staying = deploy(args[0]);
    WeakReference<ClassLoader> undeployed = shareWithAnother(staying, args[0]);
    await(
        () -> {
          System.gc();
          return undeployed.refersTo(null) && names().size() == 1;
        });
    System.out.println("collected: " + (undeployed.get() == null));
    System.out.println("registered at the end: " + names());
    System.out.println("alone, got: " + take(staying, 60));
  }

  private static WeakReference<ClassLoader> shareWithAnother(
      IntUnaryOperator staying, String classPath) throws Exception {
    IntUnaryOperator leaving = deploy(classPath);
    System.out.println("first got: " + take(staying, 40));
    await(() -> names().size() == 1);
    System.out.println("second got: " + take(leaving, 40));
    await(() -> names().size() == 2);
    System.out.println("registered: " + names());
    take(staying, 0);
    System.out.println("from the first's free pages, second got: " + take(leaving, 60));
    MBeanServer beans = ManagementFactory.getPlatformMBeanServer();
    ObjectName second = new ObjectName("io.ebb:type=EbbAllocator,name=io.netty-2");
    beans.invoke(second, "leakReport", null, null);
    // Its releaser reads the traces once a second, which could pin the loader too.
    long passes = (Long) beans.getAttribute(second, "ReleaserPasses");
    await(() -> (Long) beans.getAttribute(second, "ReleaserPasses") > passes + 2);
    return new WeakReference<>(leaving.getClass().getClassLoader());
  }

  private static IntUnaryOperator deploy(String classPath) throws Exception {
    ClassLoader loader = NestedProgram.loaderFor(classPath);
    return loader
        .loadClass(ContainerProgram.class.getPackageName() + ".Tenant")
        .asSubclass(IntUnaryOperator.class)
        .getConstructor()
        .newInstance();
  }

  /** On a thread of the tenant's own, since Netty's thread locals pin its loader in any case. */
  private static int take(IntUnaryOperator tenant, int mebibytes) throws Exception {
    FutureTask<Integer> task = new FutureTask<>(() -> tenant.applyAsInt(mebibytes));
    Thread thread = new Thread(task);
    thread.setContextClassLoader(tenant.getClass().getClassLoader());
    thread.start();
    thread.join();
    return task.get();
  }

  /** It gives up after a minute, and the test then fails on what the program prints. */
  private static void await(Callable<Boolean> condition) throws Exception {
    for (int i = 0; i < 1200 && !condition.call(); i++) {
      Thread.sleep(50);
    }
  }

  private static List<String> names() throws JMException {
    return ManagementFactory.getPlatformMBeanServer()
        .queryNames(new ObjectName("io.ebb:type=EbbAllocator,*"), null)
        .stream()
        .map(name -> name.getKeyProperty("name"))
        .sorted()
        .toList();
  }
}
