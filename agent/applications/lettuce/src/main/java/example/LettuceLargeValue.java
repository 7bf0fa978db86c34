package example;

import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.codec.ByteArrayCodec;
import java.io.IOException;

/**
 * Four connections each read one large value, and then small ones. A line of input ends the
 * program, with all of them open. Takes the server's port.
 */
public final class LettuceLargeValue {
  private LettuceLargeValue() {}

  public static void main(String[] args) throws IOException {
    RedisClient client =
        RedisClient.create(RedisURI.create("127.0.0.1", Integer.parseInt(args[0])));
    byte[] key = {1};
    for (int i = 0; i < 4; i++) {
      RedisCommands<byte[], byte[]> redis = client.connect(ByteArrayCodec.INSTANCE).sync();
      redis.set(key, new byte[30 << 20]);
      redis.get(key);
      redis.ping();
    }
    System.out.println("all read");
    System.in.read();
    System.exit(0);
  }
}
