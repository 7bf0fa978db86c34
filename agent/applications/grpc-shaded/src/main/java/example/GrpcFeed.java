package example;

import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerBuilder;
import io.grpc.ServerServiceDefinition;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.ServerCalls;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * A server stream and four clients, of which the last stops reading. Takes the package of gRPC's
 * Netty transport, and whether the server heeds {@code isReady()}. It ends after three minutes.
 */
public final class GrpcFeed {
  private static final MethodDescriptor<byte[], byte[]> FEED =
      MethodDescriptor.newBuilder(new GrpcEcho.Bytes(), new GrpcEcho.Bytes())
          .setType(MethodDescriptor.MethodType.SERVER_STREAMING)
          .setFullMethodName("example.Prices/Watch")
          .build();

  private GrpcFeed() {}

  public static void main(String[] args) throws Exception {
    List<ServerCallStreamObserver<byte[]>> subscribers = new CopyOnWriteArrayList<>();
    ServerCalls.ServerStreamingMethod<byte[], byte[]> subscribe =
        (request, stream) -> subscribers.add((ServerCallStreamObserver<byte[]>) stream);
    ServerBuilder<?> builder =
        (ServerBuilder<?>)
            Class.forName(args[0] + ".NettyServerBuilder")
                .getMethod("forAddress", SocketAddress.class)
                .invoke(null, new InetSocketAddress("127.0.0.1", 0));
    Server server =
        builder
            .addService(
                ServerServiceDefinition.builder("example.Prices")
                    .addMethod(FEED, ServerCalls.asyncServerStreamingCall(subscribe))
                    .build())
            .build()
            .start();
    for (int client = 0; client < 4; client++) {
      ManagedChannel channel =
          Grpc.newChannelBuilderForAddress(
                  "127.0.0.1", server.getPort(), InsecureChannelCredentials.create())
              .build();
      Iterator<byte[]> prices =
          ClientCalls.blockingServerStreamingCall(channel, FEED, CallOptions.DEFAULT, new byte[1]);
      if (client < 3) {
        Thread reader = new Thread(() -> prices.forEachRemaining(price -> {}));
        reader.setDaemon(true);
        reader.start();
      }
    }
    System.out.println("publishing");
    for (int tick = 0; tick < 18_000; tick++) {
      publish(subscribers, Boolean.parseBoolean(args[1]));
      Thread.sleep(10);
    }
    System.exit(0);
  }

  private static void publish(List<ServerCallStreamObserver<byte[]>> subscribers, boolean heeds) {
    for (ServerCallStreamObserver<byte[]> subscriber : subscribers) {
      if (!heeds || subscriber.isReady()) {
        subscriber.onNext(new byte[8000]);
      }
    }
  }
}
