package io.ebb.agent.programs;

import java.lang.management.ManagementFactory;
import java.net.URLClassLoader;
import java.util.function.IntUnaryOperator;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** Closes a job's loader while the job holds buffers, which it then releases. Takes its path. */
public final class JobRunnerProgram {
  private JobRunnerProgram() {}

  public static void main(String[] args) throws Exception {
    IntUnaryOperator job;
    try (URLClassLoader loader = NestedProgram.loaderFor(args[0])) {
      job =
          loader
              .loadClass(JobRunnerProgram.class.getPackageName() + ".Tenant")
              .asSubclass(IntUnaryOperator.class)
              .getConstructor()
              .newInstance();
      System.out.println("got: " + job.applyAsInt(32));
    }
    System.out.println("got after the close: " + job.applyAsInt(48));
    System.out.println("kept: " + job.applyAsInt(0));

    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    ObjectName name = new ObjectName("io.ebb:type=EbbAllocator,name=io.netty");
    long held = Long.MAX_VALUE;
    for (int i = 0; i < 300 && held >= 1 << 20; i++) {
      Thread.sleep(100);
      if (server.isRegistered(name)) {
        held = (Long) server.getAttribute(name, "UsedDirectMemory");
      }
    }
    System.out.println("MiB held: " + (held >> 20));
    // Had the job been collected, its memory would have gone back without a pass.
    System.out.println("got at the end: " + job.applyAsInt(1));
  }
}
