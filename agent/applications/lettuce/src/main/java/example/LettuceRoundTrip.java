package example;

import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import java.util.Arrays;
import java.util.Random;

/** Stores values in Redis or Valkey, and reads them back. Takes the server's port. */
public final class LettuceRoundTrip {
  private LettuceRoundTrip() {}

  public static void main(String[] args) {
    RedisClient client =
        RedisClient.create(RedisURI.create("127.0.0.1", Integer.parseInt(args[0])));
    Random random = new Random(1);
    int right = 0;
    try (StatefulRedisConnection<byte[], byte[]> redis = client.connect(ByteArrayCodec.INSTANCE)) {
      for (int i = 0; i < 200; i++) {
        byte[] key = {(byte) i};
        byte[] value = new byte[1 + random.nextInt(1 << (i % 23))];
        random.nextBytes(value);
        redis.sync().set(key, value);
        right += Arrays.equals(value, redis.sync().get(key)) ? 1 : 0;
      }
    }
    client.shutdown();
    System.out.println("right: " + right + " of 200");
  }
}
