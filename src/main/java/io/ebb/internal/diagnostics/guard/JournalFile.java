package io.ebb.internal.diagnostics.guard;

import io.ebb.internal.os.OsDetector;
import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The file behind a journal. Stores into its mapping belong to the kernel at once, so they outlive
 * a crash and cost no system call.
 */
final class JournalFile {
  private static final InternalLogger logger = InternalLoggerFactory.getInstance(JournalFile.class);
  private static final int SIZE = Quarantine.MAX_SHADOWS * Journal.RECORD_BYTES;

  private @Nullable Path path;

  /** Where journals go. A security manager that hides this will refuse the file too. */
  static String directory() {
    try {
      String chosen = System.getProperty("io.ebb.guardDirectory", "").strip();
      return chosen.isEmpty() ? System.getProperty("java.io.tmpdir") : chosen;
    } catch (SecurityException e) {
      return ".";
    }
  }

  /** Creates the file. If that fails, it says so and keeps the journal in memory. */
  Journal open(String directory) {
    try {
      // A temporary file is new, unguessable and readable by its owner alone.
      String prefix = "ebb-guard-" + ProcessHandle.current().pid() + "-";
      path = Files.createTempFile(Path.of(directory), prefix, ".journal");
      // The JDK's hook keeps only the name, where one of ours would pin the class loader.
      path.toFile().deleteOnExit();
      return new Journal(map(path));
    } catch (IOException | InvalidPathException | IllegalStateException | SecurityException e) {
      delete();
      logger.warn(
          "The guard can't keep its journal in {} ({}), so its records won't survive a crash. Set"
              + " io.ebb.guardDirectory to a writable folder with {} MiB free.",
          directory,
          e.toString(),
          SIZE >> 20);
      return new Journal(OsDetector.direct().map(SIZE).bytes());
    }
  }

  private static ByteBuffer map(Path path) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      // Claim the space now. In a sparse file, a full disk would fault some later release.
      byte[] zeroes = new byte[4096];
      for (int written = 0; written < SIZE; written += zeroes.length) {
        file.write(zeroes);
      }
      return file.getChannel().map(FileChannel.MapMode.READ_WRITE, 0, SIZE);
    }
  }

  void delete() {
    if (path != null) {
      try {
        Files.deleteIfExists(path);
      } catch (IOException | SecurityException e) {
        logger.warn("The guard can't delete its journal: {}", e.toString());
      }
      path = null;
    }
  }
}
