package io.ebb.internal.diagnostics.guard;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * Records of who allocated and who released, found by address. The caller locks.
 *
 * <pre>
 * record   | address: 8 | size: 4 | text length: 4 | UTF-8 text ... |    size 0: no record
 * </pre>
 *
 * <p>{@link JournalReader} runs this with nothing but Ebb's jar, so it must not need Netty.
 */
final class Journal {
  static final int RECORD_BYTES = 2048;

  private static final int SIZE = 8;
  private static final int TEXT_LENGTH = 12;
  private static final int TEXT = 16;
  private static final int MAX_TEXT = RECORD_BYTES - TEXT;

  private ByteBuffer records;

  Journal(ByteBuffer records) {
    this.records = records;
  }

  /** Writes over an erased record. Text that doesn't fit is cut off. */
  void write(int index, long address, int size, byte[] text) {
    int start = index * RECORD_BYTES;
    int length = Math.min(text.length, MAX_TEXT);
    records.putLong(start, address).putInt(start + TEXT_LENGTH, length);
    records.put(start + TEXT, text, 0, length);
    // The size goes last: another thread may crash the process at any moment.
    VarHandle.storeStoreFence();
    records.putInt(start + SIZE, size);
  }

  void erase(int index) {
    records.putInt(index * RECORD_BYTES + SIZE, 0);
    VarHandle.storeStoreFence();
  }

  Optional<String> find(long address) {
    for (int start = 0; start <= records.capacity() - RECORD_BYTES; start += RECORD_BYTES) {
      long offset = address - records.getLong(start);
      int length = records.getInt(start + TEXT_LENGTH);
      if (offset >= 0 && offset < records.getInt(start + SIZE) && isValid(length)) {
        byte[] text = new byte[length];
        records.get(start + TEXT, text);
        return Optional.of(new String(text, UTF_8));
      }
    }
    return Optional.empty();
  }

  private static boolean isValid(int textLength) {
    return textLength >= 0 && textLength <= MAX_TEXT;
  }

  /** Drops the records, so that their mapping can go. */
  void clear() {
    records = ByteBuffer.allocate(0);
  }
}
