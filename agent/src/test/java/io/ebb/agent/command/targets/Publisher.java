package io.ebb.agent.command.targets;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.ReferenceCountUtil;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.ref.WeakReference;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * Writes to subscribers of its own that read only when told to, and keeps memory in other ways. It
 * knows nothing of Ebb.
 */
@SuppressWarnings({"deprecation", "FutureReturnValueIgnored"}) // It runs on Netty 4.1 too.
public final class Publisher {
  private static final int MESSAGE = 16 * 1024;

  private final BlockingQueue<Channel> accepted = new LinkedBlockingQueue<>();
  private final List<Socket> subscribers = new ArrayList<>();
  private final List<Channel> channels = new ArrayList<>();
  private final List<ByteBuf> kept = new ArrayList<>();
  private final List<byte[]> arrays = new ArrayList<>();
  private final CountDownLatch unblocked = new CountDownLatch(1);
  private final SocketAddress address;

  private Publisher(EventLoopGroup loop) throws InterruptedException {
    address =
        new ServerBootstrap()
            .group(loop)
            .channel(NioServerSocketChannel.class)
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    accepted.add(channel);
                  }
                })
            .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .sync()
            .channel()
            .localAddress();
  }

  public static void main(String[] arguments) throws Exception {
    try {
      Publisher publisher = new Publisher(new NioEventLoopGroup(1));
      BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      for (String order = orders.readLine(); order != null; order = orders.readLine()) {
        System.out.println("ok " + publisher.carryOut(order.split(" ", -1)));
      }
    } catch (Exception | Error e) {
      System.out.println(e);
    } finally {
      System.exit(0);
    }
  }

  private Object carryOut(String[] order) throws Exception {
    int number = order.length > 1 ? Integer.parseInt(order[1]) : 0;
    return switch (order[0]) {
      case "subscribe" -> subscribe(number);
      case "publish" -> last().eventLoop().submit(() -> publish(last(), number)).get();
      case "read" ->
          subscribers.get(subscribers.size() - 1).getInputStream().readNBytes(number << 20).length;
      case "block" -> last().eventLoop().submit(this::block).isDone();
      case "unblock" -> unblock();
      case "close" -> closeAndCollect();
      case "download" -> Http2Download.start(last(), subscribers.get(subscribers.size() - 1));
      case "keep" -> keepUnpooled(number);
      case "release" -> kept.removeIf(ReferenceCountUtil::release);
      case "drop" -> dropAndCollect();
      case "fill" -> arrays.add(new byte[number << 20]);
      default -> "";
    };
  }

  private Channel last() {
    return channels.get(channels.size() - 1);
  }

  private int subscribe(int highWaterMark) throws Exception {
    Socket subscriber = new Socket();
    subscriber.setReceiveBufferSize(64 * 1024);
    subscriber.connect(address);
    subscribers.add(subscriber);
    channels.add(accepted.take());
    last().config().setWriteBufferWaterMark(new WriteBufferWaterMark(1024, highWaterMark));
    return subscriber.getLocalPort();
  }

  private static String publish(Channel channel, int mebibytes) {
    try {
      for (int i = 0; i < (mebibytes << 20) / MESSAGE; i++) {
        channel.writeAndFlush(channel.alloc().directBuffer(MESSAGE).writeZero(MESSAGE));
      }
      return "writable " + channel.isWritable();
    } catch (OutOfMemoryError refusal) {
      return refusal.toString();
    }
  }

  private int keepUnpooled(int mebibytes) {
    for (int i = 0; i < (mebibytes << 20) / MESSAGE; i++) {
      kept.add(Unpooled.directBuffer(MESSAGE).writeZero(MESSAGE));
    }
    return kept.size();
  }

  private int dropAndCollect() {
    kept.clear();
    System.gc();
    return arrays.size();
  }

  private boolean block() throws InterruptedException {
    unblocked.await();
    return true;
  }

  private boolean unblock() {
    unblocked.countDown();
    return true;
  }

  private String closeAndCollect() throws InterruptedException {
    WeakReference<Channel> closed = new WeakReference<>(last());
    channels.remove(channels.size() - 1).close().sync();
    for (int i = 0; i < 100 && !closed.refersTo(null); i++) {
      channels.get(0).eventLoop().submit(System::gc).sync(); // Wakes the selector, which has a key.
    }
    return closed.refersTo(null) ? "collected" : "kept";
  }
}
