package io.ebb.it.frameworks;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.EbbAllocator;
import io.ebb.it.support.Await;
import io.ebb.it.support.FreshAllocator;
import io.ebb.it.support.NoLeakLogged;
import io.ebb.it.support.Payloads;
import io.ebb.it.support.Transport;
import io.grpc.CallOptions;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import io.netty.channel.ChannelOption;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.SocketAddress;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith({FreshAllocator.class, NoLeakLogged.class})
class GrpcTest {
  private static final MethodDescriptor<byte[], byte[]> ECHO =
      MethodDescriptor.newBuilder(new Bytes(), new Bytes())
          .setType(MethodDescriptor.MethodType.UNARY)
          .setFullMethodName("test/Echo")
          .build();

  @Test
  void serverAndClientRunOnEbb(EbbAllocator allocator) throws Exception {
    // Each side has an allocator of its own, so that neither can pass on the other's buffers.
    try (EbbAllocator clients = new EbbAllocator()) {
      Server server =
          server(Transport.NIO.anyAddress(), allocator).addService(echoService()).build().start();
      ManagedChannel channel =
          client(server.getListenSockets().get(0), clients).usePlaintext().build();
      try {
        for (int size : List.of(1, 1500, 100_000, 1_000_000)) {
          byte[] request = Payloads.random(size);
          byte[] reply = ClientCalls.blockingUnaryCall(channel, ECHO, CallOptions.DEFAULT, request);
          assertThat(Arrays.mismatch(reply, request)).isEqualTo(-1);
        }
      } finally {
        assertThat(channel.shutdownNow().awaitTermination(30, SECONDS)).isTrue();
        assertThat(server.shutdownNow().awaitTermination(30, SECONDS)).isTrue();
      }
      Await.until(() -> clients.metric().liveBuffers() == 0);
      assertThat(clients.metric().liveBuffers()).isZero();
      assertThat(clients.metric().smallAllocations()).isPositive();
    }
  }

  private static NettyServerBuilder server(SocketAddress address, EbbAllocator allocator) {
    NettyServerBuilder server =
        NettyServerBuilder.forAddress(address)
            .withOption(ChannelOption.ALLOCATOR, allocator)
            .withChildOption(ChannelOption.ALLOCATOR, allocator);
    return server;
  }

  private static NettyChannelBuilder client(SocketAddress address, EbbAllocator allocator) {
    NettyChannelBuilder client =
        NettyChannelBuilder.forAddress(address).withOption(ChannelOption.ALLOCATOR, allocator);
    return client;
  }

  private static ServerServiceDefinition echoService() {
    return ServerServiceDefinition.builder("test")
        .addMethod(
            ECHO,
            ServerCalls.asyncUnaryCall(
                (request, reply) -> {
                  reply.onNext(request);
                  reply.onCompleted();
                }))
        .build();
  }

  private static final class Bytes implements MethodDescriptor.Marshaller<byte[]> {
    @Override
    public InputStream stream(byte[] value) {
      return new ByteArrayInputStream(value);
    }

    @Override
    public byte[] parse(InputStream stream) {
      try {
        return stream.readAllBytes();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
