package example;

import io.ebb.EbbAllocator;
import io.ebb.EbbMetric;
import io.ebb.channel.EbbChannels;
import io.netty.bootstrap.ServerBootstrap;

/** Runs the echo server on the library. */
public final class EchoOnEbb {
  public static void main(String[] args) throws Exception {
    Echo.serveOnce(EbbChannels.configure(new ServerBootstrap()));

    EbbMetric metric = EbbAllocator.shared().metric();
    if (metric.smallAllocations() == 0 || metric.liveBuffers() != 0) {
      throw new AssertionError("Ebb served no buffer, or one is still live: " + metric);
    }
    System.out.println("Echoed on " + EbbAllocator.shared());
  }
}
