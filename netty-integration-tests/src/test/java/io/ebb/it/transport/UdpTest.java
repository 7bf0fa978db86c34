package io.ebb.it.transport;

import io.ebb.it.support.Inbox;
import io.ebb.it.support.Loopback;
import io.ebb.it.support.NoLeakLogged;
import io.ebb.it.support.Payloads;
import io.ebb.it.support.Transport;
import io.ebb.junit.EbbExtension;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.util.Version;
import java.net.InetSocketAddress;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@ExtendWith({EbbExtension.class, NoLeakLogged.class})
class UdpTest {
  @ParameterizedTest
  @EnumSource(names = {"NIO", "EPOLL", "IO_URING"})
  void datagramsOfEveryShapeAreEchoed(Transport transport, ByteBufAllocator allocator) {
    Assumptions.assumeFalse(
        transport == Transport.IO_URING && isNetty420WithoutUnsafe(),
        "Netty 4.2.0 can't read io_uring datagrams without Unsafe, even on its own allocators");
    try (Loopback loopback = new Loopback(transport, allocator)) {
      Inbox inbox = new Inbox();
      Channel server = loopback.bindDatagram(pipeline -> pipeline.addLast(new ReturnToSender()));
      Channel client = loopback.bindDatagram(pipeline -> pipeline.addLast(inbox));
      InetSocketAddress address = (InetSocketAddress) server.localAddress();

      // Netty reads datagrams into 2,048 bytes.
      for (int size : List.of(2, 100, 1472, 2048)) {
        byte[] bytes = Payloads.random(size);
        for (Payloads.Shape shape : Payloads.Shape.values()) {
          client
              .writeAndFlush(new DatagramPacket(shape.of(allocator, bytes), address))
              .syncUninterruptibly();
          inbox.expect(bytes);
        }
      }
    }
  }

  private static boolean isNetty420WithoutUnsafe() {
    return Boolean.getBoolean("io.netty.noUnsafe")
        && Version.identify().get("netty-buffer").artifactVersion().equals("4.2.0.Final");
  }

  private static final class ReturnToSender extends SimpleChannelInboundHandler<DatagramPacket> {
    @Override
    protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
      context.writeAndFlush(
          new DatagramPacket(packet.content().retain(), packet.sender()), context.voidPromise());
    }
  }
}
