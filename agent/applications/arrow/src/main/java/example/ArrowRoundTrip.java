package example;

import java.util.Arrays;
import java.util.Random;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;

/** Fills Arrow's buffers, which come straight from Netty's arenas, and reads them back. */
public final class ArrowRoundTrip {
  private ArrowRoundTrip() {}

  public static void main(String[] args) {
    Random random = new Random(1);
    int right = 0;
    // Closing fails if Arrow's own count shows a leak.
    try (BufferAllocator allocator = new RootAllocator()) {
      for (int i = 0; i < 200; i++) {
        byte[] written = new byte[1 + random.nextInt(1 << (i % 25))];
        byte[] read = new byte[written.length];
        random.nextBytes(written);
        try (ArrowBuf buffer = allocator.buffer(written.length)) {
          buffer.setBytes(0, written);
          buffer.getBytes(0, read);
        }
        right += Arrays.equals(written, read) ? 1 : 0;
      }
    }
    System.out.println("right: " + right + " of 200");
  }
}
