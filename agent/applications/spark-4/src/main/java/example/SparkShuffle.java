package example;

import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.network.BlockTransferService;
import org.apache.spark.network.buffer.ManagedBuffer;
import org.apache.spark.network.shuffle.BlockFetchingListener;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.RDDBlockId;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;
import scala.collection.Iterator;

/**
 * Shuffles the payloads and stores the result. A local shuffle skips Netty, so the stored blocks
 * are then fetched as another executor would fetch them.
 */
public final class SparkShuffle {
  private SparkShuffle() {}

  public static void main(String[] args) throws Exception {
    Workload workload = new Workload(args);
    SparkConf configuration =
        new SparkConf()
            .set("spark.driver.bindAddress", "127.0.0.1")
            .set("spark.driver.host", "127.0.0.1")
            .set("spark.blockManager.port", Integer.toString(workload.port))
            .set("spark.ui.enabled", "false")
            .set("spark.log.level", "WARN")
            .set("spark.local.dir", workload.folder.toString());
    JavaSparkContext spark = new JavaSparkContext("local[2]", "shuffle", configuration);
    workload.lead(batch -> shuffleAndFetch(spark, batch));
  }

  private static void shuffleAndFetch(JavaSparkContext spark, Batch batch) throws Exception {
    JavaPairRDD<Integer, byte[]> shuffled =
        spark
            .parallelize(IntStream.range(0, batch.count()).boxed().toList(), 2)
            .mapToPair(number -> new Tuple2<>(number, batch.payload(number)))
            .partitionBy(new HashPartitioner(batch.count() / 8))
            .persist(StorageLevel.MEMORY_AND_DISK_SER());
    shuffled.count();

    SparkEnv env = spark.env();
    Map<String, CompletableFuture<ManagedBuffer>> blocks = new LinkedHashMap<>();
    for (int partition = 0; partition < shuffled.getNumPartitions(); partition++) {
      blocks.put(new RDDBlockId(shuffled.id(), partition).name(), new CompletableFuture<>());
    }
    fetch(env, blocks);
    for (String id : blocks.keySet()) {
      ManagedBuffer block = blocks.get(id).get();
      try (InputStream in = block.createInputStream()) {
        Iterator<Tuple2<Integer, byte[]>> records =
            env.serializerManager()
                .dataDeserializeStream(BlockId.apply(id), in, shuffled.classTag());
        while (records.hasNext()) {
          Tuple2<Integer, byte[]> record = records.next();
          batch.check(record._1(), record._2());
        }
      }
      block.release();
    }
    shuffled.unpersist(true);
  }

  /** Asks for all the blocks at once, and waits until they are in. */
  private static void fetch(SparkEnv env, Map<String, CompletableFuture<ManagedBuffer>> blocks) {
    BlockFetchingListener listener =
        new BlockFetchingListener() {
          @Override
          public void onBlockFetchSuccess(String id, ManagedBuffer block) {
            blocks.get(id).complete(block.retain());
          }

          @Override
          public void onBlockFetchFailure(String id, Throwable failure) {
            blocks.get(id).completeExceptionally(failure);
          }
        };
    BlockTransferService transport = env.blockManager().blockTransferService();
    String[] ids = blocks.keySet().toArray(String[]::new);
    transport.fetchBlocks("127.0.0.1", transport.port(), env.executorId(), ids, listener, null);
    blocks.values().forEach(CompletableFuture::join);
  }
}
