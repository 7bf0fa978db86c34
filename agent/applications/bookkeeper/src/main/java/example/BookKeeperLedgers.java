package example;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.io.File;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.bookkeeper.client.BookKeeperAdmin;
import org.apache.bookkeeper.client.api.BookKeeper;
import org.apache.bookkeeper.client.api.DigestType;
import org.apache.bookkeeper.client.api.LedgerEntries;
import org.apache.bookkeeper.client.api.WriteHandle;
import org.apache.bookkeeper.conf.ClientConfiguration;
import org.apache.bookkeeper.conf.ServerConfiguration;
import org.apache.bookkeeper.server.EmbeddedServer;
import org.apache.bookkeeper.server.conf.BookieConfiguration;
import org.apache.zookeeper.server.ServerCnxnFactory;
import org.apache.zookeeper.server.ZooKeeperServer;

/** ZooKeeper, a bookie, and a ledger for each wire protocol and digest. */
public final class BookKeeperLedgers {
  private BookKeeperLedgers() {}

  public static void main(String[] args) throws Exception {
    Workload workload = new Workload(args);
    String metadata = startZooKeeper(workload.folder.resolve("zookeeper").toFile());
    startBookie(workload, metadata);

    List<WriteHandle> ledgers = new ArrayList<>();
    for (boolean v2 : new boolean[] {true, false}) {
      ClientConfiguration configuration = new ClientConfiguration();
      configuration.setMetadataServiceUri(metadata);
      // A burst on a busy machine outlasts the default of 5 s.
      configuration.setUseV2WireProtocol(v2).setAddEntryTimeout(120).setReadEntryTimeout(120);
      BookKeeper client = BookKeeper.newBuilder(configuration).build();
      for (DigestType digest : DigestType.values()) {
        ledgers.add(
            client
                .newCreateLedgerOp()
                .withEnsembleSize(1)
                .withWriteQuorumSize(1)
                .withAckQuorumSize(1)
                .withDigestType(digest)
                .withPassword(new byte[] {1})
                .execute()
                .get());
      }
    }
    workload.lead(batch -> writeAndRead(ledgers, batch));
  }

  private static String startZooKeeper(File folder) throws Exception {
    System.setProperty(
        ServerCnxnFactory.ZOOKEEPER_SERVER_CNXN_FACTORY,
        "org.apache.zookeeper.server.NettyServerCnxnFactory");
    ServerCnxnFactory factory =
        ServerCnxnFactory.createFactory(new InetSocketAddress("127.0.0.1", 0), 100);
    factory.startup(new ZooKeeperServer(folder, folder, 3000));
    return "zk+hierarchical://127.0.0.1:" + factory.getLocalPort() + "/ledgers";
  }

  private static void startBookie(Workload workload, String metadata) throws Exception {
    ServerConfiguration configuration = new ServerConfiguration();
    configuration.setMetadataServiceUri(metadata);
    // With no interface, a bookie listens on all of them. With no id, it looks up its host's name.
    configuration.setListeningInterface("lo").setAdvertisedAddress("127.0.0.1");
    configuration.setAllowLoopback(true).setBookiePort(workload.port).setBookieId("bookie");
    configuration.setJournalDirName(workload.folder.resolve("journal").toString());
    configuration.setLedgerDirNames(new String[] {workload.folder.resolve("ledgers").toString()});
    BookKeeperAdmin.initNewCluster(configuration);
    EmbeddedServer.builder(new BookieConfiguration(configuration))
        .build()
        .getLifecycleComponentStack()
        .start();
  }

  private static void writeAndRead(List<WriteHandle> ledgers, Batch batch) throws Exception {
    List<CompletableFuture<Long>> writes = new ArrayList<>();
    for (int i = 0; i < batch.count(); i++) {
      ByteBuf entry = inForm(i / ledgers.size(), batch.payload(i));
      writes.add(ledgers.get(i % ledgers.size()).appendAsync(entry));
    }
    writes.forEach(CompletableFuture::join);

    List<CompletableFuture<LedgerEntries>> reads = new ArrayList<>();
    for (int i = 0; i < batch.count(); i++) {
      long id = writes.get(i).get();
      reads.add(ledgers.get(i % ledgers.size()).readAsync(id, id));
    }
    reads.forEach(CompletableFuture::join);
    for (int i = 0; i < batch.count(); i++) {
      try (LedgerEntries entries = reads.get(i).get()) {
        batch.check(i, entries.iterator().next().getEntryBytes());
      }
    }
  }

  /** BookKeeper's digests take each kind of buffer apart in another way. */
  private static ByteBuf inForm(int form, byte[] bytes) {
    PooledByteBufAllocator pool = PooledByteBufAllocator.DEFAULT;
    int half = bytes.length / 2;
    return switch (form % 5) {
      case 0 -> pool.directBuffer().writeBytes(bytes);
      case 1 -> pool.heapBuffer().writeBytes(bytes);
      case 2 -> pool.heapBuffer().writeBytes(bytes).asReadOnly();
      case 3 ->
          pool.compositeBuffer()
              .addComponent(true, pool.heapBuffer().writeBytes(bytes, 0, half))
              .addComponent(true, pool.directBuffer().writeBytes(bytes, half, bytes.length - half));
      default -> Unpooled.wrappedBuffer(bytes);
    };
  }
}
