package io.ebb.agent.command.targets;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.BufferedReader;
import java.io.File;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.InetAddress;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;

/**
 * The JVM that the command's tests inspect. It carries out one order for each line of its input,
 * replies to each with a line that starts with "ok", and ends with its input.
 */
public final class Server {
  private static final String EBB = "io.ebb.EbbAllocator";

  private final List<ByteBuf> kept = new ArrayList<>();
  private ByteBufAllocator allocator;
  private AutoCloseable copy;

  private Server() {}

  public static void main(String[] args) throws Exception {
    Server server = new Server();
    BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String order = orders.readLine(); order != null; order = orders.readLine()) {
      System.out.println("ok " + server.obey(order.split(" ", -1)));
    }
    System.exit(0);
  }

  private Object obey(String[] order) throws Exception {
    switch (order[0]) {
      case "call" ->
          allocator = (ByteBufAllocator) Class.forName(EBB).getMethod("shared").invoke(null);
      case "default" -> allocator = ByteBufAllocator.DEFAULT;
      case "bootstrap" -> allocator = allocatorOfAServer();
      case "keep" -> keep(Integer.parseInt(order[1]), Integer.parseInt(order[2]));
      case "release" -> {
        kept.forEach(ByteBuf::release);
        kept.clear();
      }
      case "deploy" -> deploy();
      case "undeploy" -> undeploy();
      case "old" -> EbbAllocator.start();
      case "describe" -> {
        return allocator.getClass().getName() + " in " + allocator.getClass().getModule();
      }
      case "census" -> {
        return census();
      }
      default -> {}
    }
    return "";
  }

  private void keep(int count, int size) {
    for (int i = 0; i < count; i++) {
      kept.add(allocator.directBuffer(size));
    }
  }

  private static ByteBufAllocator allocatorOfAServer() throws InterruptedException {
    ServerBootstrap bootstrap =
        new ServerBootstrap()
            .group(new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory()))
            .channel(NioServerSocketChannel.class)
            .childHandler(new ChannelInboundHandlerAdapter());
    return bootstrap.bind(InetAddress.getLoopbackAddress(), 0).sync().channel().alloc();
  }

  /** Starts a second Netty and Ebb, in a class loader of their own. */
  private void deploy() throws Exception {
    // The cleaner thread of a second JNA would keep that loader for half a minute.
    System.setProperty("io.ebb.nativeAccess", "false");
    List<URL> urls = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      urls.add(new File(entry).toURI().toURL());
    }
    ClassLoader loader =
        new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
    copy = (AutoCloseable) onItsOwnThread(loader.loadClass(EBB).getConstructor()::newInstance);
  }

  /** A Netty stays in the thread locals of each thread that has used it. */
  private static Object onItsOwnThread(Callable<?> work) throws Exception {
    FutureTask<?> task = new FutureTask<>(work);
    new Thread(task).start();
    return task.get();
  }

  /** Returns only once the copy's class loader has been collected. */
  private void undeploy() throws Exception {
    Reference<ClassLoader> loader = new WeakReference<>(copy.getClass().getClassLoader());
    onItsOwnThread(
        () -> {
          copy.close();
          return "";
        });
    copy = null;
    while (!loader.refersTo(null)) {
      System.gc();
      Thread.sleep(100);
    }
  }

  /** Classes, threads and open files, once no command is being served. */
  private static String census() throws InterruptedException {
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (thread.getName().equals("ebb-command")) {
        thread.join();
      }
    }
    return ManagementFactory.getClassLoadingMXBean().getLoadedClassCount()
        + " "
        + ManagementFactory.getThreadMXBean().getThreadCount()
        + " "
        + Objects.requireNonNull(new File("/proc/self/fd").list()).length;
  }
}
