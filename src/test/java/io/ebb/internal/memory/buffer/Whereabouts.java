package io.ebb.internal.memory.buffer;

import io.ebb.internal.os.Region;
import io.netty.buffer.ByteBuf;
import java.util.Collection;
import java.util.stream.IntStream;

/** Where a buffer's bytes are, whether or not Netty would give out its address. */
public record Whereabouts(Region region, int offset) {
  public static Whereabouts of(ByteBuf buffer) {
    return new Whereabouts(((EbbBuffer) buffer).region, ((EbbBuffer) buffer).offset());
  }

  /** The size of the pages that hold a byte of these buffers. */
  public static long pinnedBytes(Collection<ByteBuf> buffers, int pageSize) {
    return pageSize
        * buffers.stream()
            .flatMap(
                buffer -> {
                  Whereabouts at = of(buffer);
                  int last = at.offset + buffer.capacity() - 1;
                  return IntStream.rangeClosed(at.offset / pageSize, last / pageSize)
                      .mapToObj(page -> new Whereabouts(at.region, page * pageSize));
                })
            .distinct()
            .count();
  }

  public long address() {
    return region.address() + offset;
  }
}
