package io.ebb.agent.programs;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** An application in a container, with a Netty of its own. */
public final class Tenant implements IntUnaryOperator {
  private static final List<ByteBuf> LIVE = new ArrayList<>();

  /** Releases what it holds, then takes up to so many MiB. Returns how many it got. */
  @Override
  public int applyAsInt(int mebibytes) {
    LIVE.forEach(ByteBuf::release);
    LIVE.clear();
    try {
      while (LIVE.size() < mebibytes) {
        LIVE.add(ByteBufAllocator.DEFAULT.directBuffer(1 << 20).writeZero(1 << 20));
      }
      return mebibytes;
    } catch (OutOfMemoryError refused) {
      return LIVE.size();
    }
  }
}
