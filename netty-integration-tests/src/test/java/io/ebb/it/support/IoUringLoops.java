package io.ebb.it.support;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoHandler;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.uring.IoUringIoHandler;
import java.lang.reflect.Field;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Event loops on io_uring that are safe to shut down. Only Netty 4.2 can load this class.
 *
 * <p>A loop of Netty's frees the eight bytes that it reads its wake-ups into, and Linux 7.3 may
 * write to them afterwards. That corrupts the heap of {@code malloc}, with any allocator and with
 * none. So these loops keep those bytes.
 */
public final class IoUringLoops {
  private static final Queue<Object> KEPT = new ConcurrentLinkedQueue<>();

  private IoUringLoops() {}

  static EventLoopGroup newGroup(int threads) {
    return newGroup(threads, IoUringIoHandler.newFactory());
  }

  public static EventLoopGroup newGroup(int threads, IoHandlerFactory factory) {
    return new MultiThreadIoEventLoopGroup(threads, loop -> keepWakeUps(factory.newHandler(loop)));
  }

  private static IoHandler keepWakeUps(IoHandler handler) {
    try {
      Field freed = freedAtTheEnd();
      freed.setAccessible(true);
      KEPT.add(freed.get(handler));
      freed.set(handler, standInFor(freed.getType()));
      return handler;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This Netty has other fields", e);
    }
  }

  private static Field freedAtTheEnd() throws NoSuchFieldException {
    try {
      return IoUringIoHandler.class.getDeclaredField("eventfdReadBufCleanable");
    } catch (NoSuchFieldException inOlderReleases) {
      return IoUringIoHandler.class.getDeclaredField("eventfdReadBuf");
    }
  }

  private static Object standInFor(Class<?> type) {
    return type == ByteBuffer.class
        ? ByteBuffer.allocateDirect(Long.BYTES)
        : Proxy.newProxyInstance(
            type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> null);
  }
}
