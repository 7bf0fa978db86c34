package io.ebb.agent.programs;

import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.function.IntUnaryOperator;
import javax.management.JMException;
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
    for (int i = 0; i < 300 && (undeployed.get() != null || names().size() > 1); i++) {
      System.gc();
      Thread.sleep(100);
    }
    System.out.println("collected: " + (undeployed.get() == null));
    System.out.println("registered at the end: " + names());
    System.out.println("alone, got: " + take(staying, 60));
  }

  private static WeakReference<ClassLoader> shareWithAnother(
      IntUnaryOperator staying, String classPath) throws Exception {
    IntUnaryOperator leaving = deploy(classPath);
    System.out.println("first got: " + take(staying, 40));
    awaitNames(1);
    System.out.println("second got: " + take(leaving, 40));
    awaitNames(2);
    System.out.println("registered: " + names());
    take(staying, 0);
    System.out.println("from the first's free pages, second got: " + take(leaving, 60));
    ManagementFactory.getPlatformMBeanServer()
        .invoke(
            new ObjectName("io.ebb:type=EbbAllocator,name=io.netty-2"), "leakReport", null, null);
    Thread.sleep(1200); // For a pass of its releaser.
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

  private static void awaitNames(int count) throws Exception {
    for (int i = 0; i < 3000 && names().size() < count; i++) {
      Thread.sleep(10);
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
