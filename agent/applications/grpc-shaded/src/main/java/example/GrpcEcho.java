package example;

import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerBuilder;
import io.grpc.ServerCredentials;
import io.grpc.ServerServiceDefinition;
import io.grpc.TlsChannelCredentials;
import io.grpc.TlsServerCredentials;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;

/**
 * A gRPC server and its client, over TLS. Takes the package of gRPC's Netty transport, which is all
 * that differs when it is shaded, and PEM files with a certificate and its key.
 */
public final class GrpcEcho {
  private static final MethodDescriptor<byte[], byte[]> ECHO =
      MethodDescriptor.newBuilder(new Bytes(), new Bytes())
          .setType(MethodDescriptor.MethodType.UNARY)
          .setFullMethodName("example/echo")
          .build();

  private GrpcEcho() {}

  public static void main(String[] args) throws Exception {
    File certificate = new File(args[1]);
    Server server = serve(args[0], TlsServerCredentials.create(certificate, new File(args[2])));
    ManagedChannel channel =
        Grpc.newChannelBuilderForAddress(
                "127.0.0.1",
                server.getPort(),
                TlsChannelCredentials.newBuilder().trustManager(certificate).build())
            .build();
    Random random = new Random(1);
    int right = 0;
    for (int i = 0; i < 200; i++) {
      byte[] sent = new byte[1 + random.nextInt(1 << (i % 21))];
      random.nextBytes(sent);
      byte[] received = ClientCalls.blockingUnaryCall(channel, ECHO, CallOptions.DEFAULT, sent);
      right += Arrays.equals(sent, received) ? 1 : 0;
    }
    channel.shutdown().awaitTermination(30, TimeUnit.SECONDS);
    server.shutdown().awaitTermination(30, TimeUnit.SECONDS);
    System.out.println("right: " + right + " of 200");
  }

  private static Server serve(String transport, ServerCredentials credentials) throws Exception {
    ServerBuilder<?> builder =
        (ServerBuilder<?>)
            Class.forName(transport + ".NettyServerBuilder")
                .getMethod("forAddress", SocketAddress.class, ServerCredentials.class)
                .invoke(null, new InetSocketAddress("127.0.0.1", 0), credentials);
    ServerCalls.UnaryMethod<byte[], byte[]> echo =
        (request, response) -> {
          response.onNext(request);
          response.onCompleted();
        };
    return builder
        .addService(
            ServerServiceDefinition.builder("example")
                .addMethod(ECHO, ServerCalls.asyncUnaryCall(echo))
                .build())
        .build()
        .start();
  }

  static final class Bytes implements MethodDescriptor.Marshaller<byte[]> {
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
