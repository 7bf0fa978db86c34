package io.ebb.internal.memory.buffer;

import static io.ebb.internal.netty.NettyInternals.UNSAFE;

import io.ebb.internal.netty.NettyInternals;
import io.ebb.internal.os.Region;
import java.lang.ref.Reference;
import java.util.Objects;

/**
 * Copies to and from regions, with Unsafe where Netty uses it, since NIO's way in costs more than a
 * small copy. Each range is checked against the very region or array that is used.
 */
@SuppressWarnings("ReachabilityFenceUsage") // After an exception, no access is under way.
final class RegionCopies {
  private RegionCopies() {}

  static void read(Region from, int at, byte[] to, int toIndex, int length) {
    if (isRaw(from)) {
      Objects.checkFromIndexSize(toIndex, length, to.length);
      NettyInternals.copy(addressIn(from, at, length), to, toIndex, length);
      Reference.reachabilityFence(from);
    } else if (from.array() != null) {
      System.arraycopy(from.array(), at, to, toIndex, length);
    } else {
      from.directBytes().get(at, to, toIndex, length);
    }
  }

  static void write(byte[] from, int fromIndex, Region to, int at, int length) {
    if (isRaw(to)) {
      Objects.checkFromIndexSize(fromIndex, length, from.length);
      NettyInternals.copy(from, fromIndex, addressIn(to, at, length), length);
      Reference.reachabilityFence(to);
    } else if (to.array() != null) {
      System.arraycopy(from, fromIndex, to.array(), at, length);
    } else {
      to.directBytes().put(at, from, fromIndex, length);
    }
  }

  /** The ranges may overlap. */
  static void copy(Region from, int fromAt, Region to, int toAt, int length) {
    if (from.array() != null) {
      write(from.array(), fromAt, to, toAt, length);
    } else if (to.array() != null) {
      read(from, fromAt, to.array(), toAt, length);
    } else if (isRaw(from) && isRaw(to)) {
      NettyInternals.copy(addressIn(from, fromAt, length), addressIn(to, toAt, length), length);
      Reference.reachabilityFence(from);
      Reference.reachabilityFence(to);
    } else {
      to.directBytes().put(toAt, from.directBytes(), fromAt, length);
    }
  }

  /** Only where Netty has Unsafe. The caller answers for the range at {@code address}. */
  static void readRaw(Region from, int at, long address, int length) {
    byte[] array = from.array();
    if (array != null) {
      NettyInternals.copy(array, checked(from, at, length), address, length);
    } else {
      NettyInternals.copy(addressIn(from, at, length), address, length);
    }
    Reference.reachabilityFence(from);
  }

  /** The same, the other way. */
  static void writeRaw(long address, Region to, int at, int length) {
    byte[] array = to.array();
    if (array != null) {
      NettyInternals.copy(address, array, checked(to, at, length), length);
    } else {
      NettyInternals.copy(address, addressIn(to, at, length), length);
    }
    Reference.reachabilityFence(to);
  }

  private static boolean isRaw(Region region) {
    return UNSAFE && region.address() != 0;
  }

  private static long addressIn(Region region, int at, int length) {
    return region.address() + checked(region, at, length);
  }

  private static int checked(Region region, int at, int length) {
    return Objects.checkFromIndexSize(at, length, region.size());
  }
}
