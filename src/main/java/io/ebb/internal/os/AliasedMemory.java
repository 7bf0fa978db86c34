package io.ebb.internal.os;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.ebb.internal.os.Libc.Call;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;

/**
 * A file in memory whose pages can appear at any number of addresses, and vanish from them again.
 *
 * <p>A dead page maps a second file, which is empty. Touching it raises SIGBUS, which the JVM turns
 * into an {@code InternalError}, where the SIGSEGV of {@code mprotect} would be fatal.
 *
 * <p>A refusal by the OS is a false result where there is one, and otherwise an {@code
 * OutOfMemoryError}.
 *
 * <p>Any thread may call any method, but none during or after {@link #close}: by then the
 * descriptors may be someone else's.
 */
public final class AliasedMemory {
  /** What these mappings' lines in {@code /proc/self/maps} contain. */
  public static final String NAME = "ebb-guard";

  private static final int MFD_CLOEXEC = 0x1;
  private static final int PUNCH_HOLE_AND_KEEP_SIZE = 0x3;

  private final LinuxOs os;
  private final Libc libc;
  private int file = -1;
  private int emptyFile = -1;

  private AliasedMemory(LinuxOs os) {
    this.os = os;
    this.libc = os.libc();
  }

  /** Fails with an {@code UnsupportedOperationException} that says why, where the OS can't. */
  public static AliasedMemory open() {
    Os os = OsDetector.direct();
    if (os instanceof FallbackOs fallback) {
      throw unsupported(fallback.reason());
    }
    AliasedMemory memory = new AliasedMemory((LinuxOs) os);
    try {
      memory.file = memory.createFile(NAME);
      memory.emptyFile = memory.createFile(NAME + "-dead");
      memory.tryEachCall();
      return memory;
    } catch (RuntimeException | Error e) {
      memory.close();
      throw e;
    }
  }

  private int createFile(String name) {
    Region text = os.map(name.length() + 1);
    try {
      text.bytes().put(0, name.getBytes(US_ASCII));
      long descriptor = libc.call(Call.MEMFD_CREATE, text.address(), MFD_CLOEXEC, 0);
      if (descriptor < 0) {
        throw unsupported("memfd_create fails with " + Libc.error(descriptor));
      }
      return (int) descriptor;
    } finally {
      Reference.reachabilityFence(text);
    }
  }

  private void tryEachCall() {
    try {
      Region probe = reserve(1);
      resize(1);
      alias(probe, 0, 1, 0);
      if (!kill(probe, 0, 1) || !giveBack(0, 1)) {
        throw unsupported("the kernel won't replace or give back a memfd's pages");
      }
    } catch (OutOfMemoryError e) {
      throw unsupported("a first try failed (" + e.getMessage() + ")");
    }
  }

  private static UnsupportedOperationException unsupported(String reason) {
    return new UnsupportedOperationException(
        "The guard needs to map pages twice, and can't because "
            + reason
            + ". Remove that cause, or set io.ebb.guard=off.");
  }

  public int pageSize() {
    return os.pageSize();
  }

  /** Sets the file's length. Its pages take memory only from their first use. */
  public void resize(long pages) {
    check(libc.call(Call.FTRUNCATE, file, pages * pageSize(), 0), "grow a memfd", "ulimit -f");
  }

  /** Maps dead pages. Like any region, they are unmapped once no view of them is reachable. */
  public Region reserve(int pages) {
    int size = Math.multiplyExact(pages, pageSize());
    AddressRange range = new AddressRange(libc, size, AddressRange.MAP_SHARED, emptyFile);
    return new Region(libc.wrap(range, size), range.address());
  }

  /** Shows the file, from {@code filePage} on, in pages of a reserved region. */
  public void alias(Region reserved, int firstPage, int pages, long filePage) {
    check(replace(reserved, firstPage, pages, file, filePage), "map a memfd", "vm.max_map_count");
  }

  private static void check(long result, String action, String limit) {
    if (result < 0) {
      throw new OutOfMemoryError(
          "The OS refused to " + action + ": " + Libc.error(result) + ". Check " + limit + ".");
    }
  }

  /** Makes pages of a reserved region dead again. */
  public boolean kill(Region reserved, int firstPage, int pages) {
    // With the file offset that they started with, the kernel merges them with dead neighbours.
    return replace(reserved, firstPage, pages, emptyFile, firstPage) >= 0;
  }

  private long replace(Region region, int firstPage, int pages, int descriptor, long filePage) {
    Pages.checkRange(region, firstPage, pages, pageSize());
    long page = pageSize();
    long start = region.address() + firstPage * page;
    int flags = AddressRange.MAP_SHARED | AddressRange.MAP_FIXED;
    int access = AddressRange.PROT_READ_WRITE;
    try {
      return libc.call(Call.MMAP, start, pages * page, access, flags, descriptor, filePage * page);
    } finally {
      Reference.reachabilityFence(region);
    }
  }

  /** Gives pages of the file back. This is what {@code MADV_REMOVE} does, without a mapping. */
  public boolean giveBack(long filePage, int pages) {
    long start = filePage * pageSize();
    long length = (long) pages * pageSize();
    return libc.call(Call.FALLOCATE, file, PUNCH_HOLE_AND_KEEP_SIZE, start, length, 0, 0) == 0;
  }

  /** The address of a direct buffer's index 0. This one works after {@link #close} too. */
  public long addressOf(ByteBuffer direct) {
    return libc.addressOf(direct);
  }

  /** Closes the descriptors. Mappings stay as they are. */
  public void close() {
    for (int descriptor : new int[] {file, emptyFile}) {
      if (descriptor >= 0) {
        libc.call(Call.CLOSE, descriptor, 0, 0);
      }
    }
    file = -1;
    emptyFile = -1;
  }
}
