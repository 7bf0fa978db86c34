import io.ebb.EbbAllocator;
import io.netty.bootstrap.ChannelInitializerExtension;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.File;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/**
 * An application that brings one version of Ebb, under the agent of another. It checks all that the
 * two agree on by name, prints {@code ready}, and waits for the command until its input ends.
 *
 * <p>It expects a limit of 64 MiB, and takes the class path of a second Netty that has no Ebb.
 */
final class Service {
  private static final int MIB = 1 << 20;

  private Service() {}

  public static void main(String[] args) throws Exception {
    PooledByteBufAllocator pool = PooledByteBufAllocator.DEFAULT;
    ByteBuf kept = pool.compositeBuffer().addComponent(true, pool.directBuffer(MIB).writeZero(MIB));
    check(EbbAllocator.shared().metric().liveBytes() == MIB, "the application's Ebb serves it");
    check(pool.heapBuffer(1).release(), "a heap buffer is served");
    check(kept.alloc() == pool, "a buffer names the allocator that was asked");
    check(pool.pinnedDirectMemory() == MIB, "the pool's pinned memory is Ebb's");
    check(pool.metric().usedDirectMemory() >= MIB, "the pool's used memory is Ebb's");
    check(liveBytesInJmx() == MIB, "JMX shows the application's Ebb");
    check(theFlagStandsAside(), "the flag's extension sees the agent");

    Object other = poolOfAnotherNetty(args[0]);
    Object large = other.getClass().getMethod("directBuffer", int.class).invoke(other, 40 * MIB);
    check(!fits(pool, 40 * MIB), "two copies share the limit");
    Class<?> buffers = other.getClass().getClassLoader().loadClass(ByteBuf.class.getName());
    buffers.getMethod("release").invoke(large);
    check(fits(pool, 40 * MIB), "one copy gives back its free pages for the other");

    System.out.println("ready");
    System.in.readAllBytes();
    kept.release();
    Reference.reachabilityFence(other);
  }

  private static void check(boolean holds, String promise) {
    if (!holds) {
      throw new AssertionError("Broken: " + promise);
    }
  }

  private static long liveBytesInJmx() throws Exception {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    ObjectName name = new ObjectName("io.ebb:type=EbbAllocator,name=io.netty");
    for (int tries = 0; tries < 3000 && !server.isRegistered(name); tries++) {
      Thread.sleep(10);
    }
    return (Long) server.getAttribute(name, "LiveBytes");
  }

  private static boolean theFlagStandsAside() {
    EmbeddedChannel channel = new EmbeddedChannel();
    ServiceLoader.load(ChannelInitializerExtension.class)
        .findFirst()
        .orElseThrow()
        .postInitializeClientChannel(channel);
    return channel.alloc() == ByteBufAllocator.DEFAULT;
  }

  private static Object poolOfAnotherNetty(String classPath) throws Exception {
    List<URL> urls = new ArrayList<>();
    for (String entry : classPath.split(File.pathSeparator)) {
      urls.add(new File(entry).toURI().toURL());
    }
    return new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())
        .loadClass(PooledByteBufAllocator.class.getName())
        .getField("DEFAULT")
        .get(null);
  }

  private static boolean fits(ByteBufAllocator pool, int bytes) {
    try {
      return pool.directBuffer(bytes).release();
    } catch (OutOfMemoryError refused) {
      return false;
    }
  }
}
