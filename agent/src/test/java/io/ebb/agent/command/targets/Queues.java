package io.ebb.agent.command.targets;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicClientCodecBuilder;
import io.netty.handler.codec.quic.QuicServerCodecBuilder;
import io.netty.handler.codec.quic.QuicSslContextBuilder;
import io.netty.handler.codec.quic.QuicStreamChannel;
import io.netty.handler.codec.quic.QuicStreamType;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import io.netty.util.concurrent.DefaultEventExecutorGroup;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Lets buffers wait elsewhere than in a connection's write queue. It knows nothing of Ebb. */
@SuppressWarnings({"deprecation", "FutureReturnValueIgnored"})
public final class Queues {
  private static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
  private static final EventLoopGroup LOOP = new NioEventLoopGroup(1);
  private static final List<Channel> KEPT = new ArrayList<>();

  private Queues() {}

  public static void main(String[] arguments) throws Exception {
    try {
      BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      for (String order = orders.readLine(); order != null; order = orders.readLine()) {
        System.out.println(
            "ok "
                + switch (order) {
                  case "datagrams" -> floodUntilRefused();
                  case "quic" -> writePastTheWindow();
                  default -> "";
                });
      }
    } catch (Exception | Error e) {
      System.out.println(e);
    } finally {
      System.exit(0);
    }
  }

  private static Channel bind(ChannelHandler handler) throws InterruptedException {
    return new Bootstrap()
        .group(LOOP)
        .channel(NioDatagramChannel.class)
        .handler(handler)
        .bind(ANY_PORT)
        .sync()
        .channel();
  }

  private static final class SlowHandler extends SimpleChannelInboundHandler<DatagramPacket> {
    @Override
    protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet)
        throws InterruptedException {
      Thread.sleep(100);
    }
  }

  private static String floodUntilRefused() throws Exception {
    CompletableFuture<Throwable> refusal = new CompletableFuture<>();
    Channel server =
        bind(
            new ChannelInboundHandlerAdapter() {
              @Override
              public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                context.channel().config().setAutoRead(false);
                refusal.complete(cause);
              }
            });
    server.pipeline().addLast(new DefaultEventExecutorGroup(1), "slow", new SlowHandler());
    try (DatagramSocket client = new DatagramSocket(ANY_PORT)) {
      for (int sent = 0; sent < 5_000_000 && !refusal.isDone(); sent++) {
        client.send(new java.net.DatagramPacket(new byte[1000], 1000, server.localAddress()));
      }
    }
    return String.valueOf(refusal.getNow(null));
  }

  /** Returns the port of the peer that never reads. */
  private static int writePastTheWindow() throws Exception {
    X509Bundle own =
        new CertificateBuilder()
            .subject("cn=localhost")
            .setIsCertificateAuthority(true)
            .buildSelfSigned();
    Channel server =
        bind(
            new QuicServerCodecBuilder()
                .sslContext(
                    QuicSslContextBuilder.forServer(
                            own.getKeyPair().getPrivate(), null, own.getCertificate())
                        .applicationProtocols("feed")
                        .build())
                .initialMaxData(1 << 16)
                .initialMaxStreamDataBidirectionalRemote(1 << 16)
                .initialMaxStreamsBidirectional(1)
                .streamOption(ChannelOption.AUTO_READ, false)
                .streamHandler(new ChannelInboundHandlerAdapter())
                .build());
    Channel client =
        bind(
            new QuicClientCodecBuilder()
                .sslContext(
                    QuicSslContextBuilder.forClient()
                        .trustManager(InsecureTrustManagerFactory.INSTANCE)
                        .applicationProtocols("feed")
                        .build())
                .build());
    QuicStreamChannel stream =
        QuicChannel.newBootstrap(client)
            .handler(new ChannelInboundHandlerAdapter())
            .remoteAddress(server.localAddress())
            .connect()
            .get()
            .createStream(QuicStreamType.BIDIRECTIONAL, new ChannelInboundHandlerAdapter())
            .get();
    KEPT.addAll(List.of(server, stream));
    for (int i = 0; i < 1024; i++) {
      stream.writeAndFlush(stream.alloc().directBuffer(1 << 14).writeZero(1 << 14));
    }
    return ((InetSocketAddress) server.localAddress()).getPort();
  }
}
