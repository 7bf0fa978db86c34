package io.ebb.contract;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Several threads may read one buffer, through its absolute getters and views of their own. */
class SharedReadsTest extends ContractTest {
  private static final int THREADS = 4;
  private static final int SIZE = 2 * KIB;
  private static final int LENGTH = 40;

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void everyReaderSeesItsOwnRange(boolean direct, @TempDir Path folder) throws Exception {
    ByteBuf shared = betweenCanaries(direct, SIZE);
    CyclicBarrier start = new CyclicBarrier(THREADS);
    List<Callable<Void>> readers = new ArrayList<>();
    for (int thread = 0; thread < THREADS; thread++) {
      Random random = new Random(SEED + thread);
      Path path = folder.resolve("reader" + thread);
      readers.add(
          () -> {
            try (FileChannel file = FileChannel.open(path, CREATE, READ, WRITE)) {
              start.await();
              for (int i = 0; i < 10_000 * SCALE; i++) {
                int at = random.nextInt(SIZE - LENGTH);
                assertThat(read(shared, at, i % 11, file).mismatch(Noise.bytes(at, LENGTH)))
                    .isEqualTo(-1);
              }
            }
            return null;
          });
    }
    ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    try {
      for (Future<Void> reader : threads.invokeAll(readers)) {
        reader.get();
      }
    } finally {
      threads.shutdown();
      assertThat(threads.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    }
    assertThat(shared.release()).isTrue();
  }

  private static ByteBuffer read(ByteBuf shared, int at, int way, FileChannel file)
      throws IOException {
    ByteBuffer seen = ByteBuffer.allocate(LENGTH);
    switch (way) {
      case 0 -> shared.getBytes(at, seen.array());
      case 1 -> shared.getBytes(at, seen);
      case 2 -> seen.put(shared.nioBuffer(at, LENGTH));
      case 3 -> seen.put(shared.toString(at, LENGTH, ISO_8859_1).getBytes(ISO_8859_1));
      case 4 -> shared.copy(at, LENGTH).readBytes(seen).release();
      case 5 -> shared.retainedDuplicate().readerIndex(at).readBytes(seen).release();
      case 6 -> seen.put(shared.duplicate().internalNioBuffer(at, LENGTH));
      case 7 -> {
        var out = new ByteArrayOutputStream();
        shared.slice(at, LENGTH).readBytes(out, LENGTH);
        seen.put(out.toByteArray());
      }
      case 8 -> {
        shared.slice(at, LENGTH).readBytes(file.position(0), LENGTH);
        file.read(seen, 0);
      }
      case 9 ->
          UNPOOLED.heapBuffer(LENGTH).writeBytes(shared, at, LENGTH).readBytes(seen).release();
      default -> {
        while (seen.hasRemaining()) {
          seen.putLong(shared.getLong(at + seen.position()));
        }
      }
    }
    return seen.clear();
  }
}
