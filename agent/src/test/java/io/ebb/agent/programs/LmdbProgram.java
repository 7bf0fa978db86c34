package io.ebb.agent.programs;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import java.io.File;
import org.lmdbjava.ByteBufProxy;
import org.lmdbjava.Dbi;
import org.lmdbjava.DbiFlags;
import org.lmdbjava.Env;
import org.lmdbjava.Txn;

/** Stores an entry with lmdbjava in the given folder. With "late", Netty is in use before that. */
public final class LmdbProgram {
  private static final ByteBufAllocator POOL = PooledByteBufAllocator.DEFAULT;

  private LmdbProgram() {}

  public static void main(String[] args) {
    ByteBuf early = args[1].equals("late") ? text("early") : null;
    try (Env<ByteBuf> env = Env.create(ByteBufProxy.PROXY_NETTY).open(new File(args[0]))) {
      Dbi<ByteBuf> table = env.openDbi("table", DbiFlags.MDB_CREATE);
      ByteBuf key = text("key");
      table.put(key, early == null ? text("value") : early);
      try (Txn<ByteBuf> txn = env.txnRead()) {
        System.out.println("stored: " + table.get(txn, key).toString(UTF_8));
      }
    }
    if (early != null) {
      System.out.println("early: " + maker(early));
    }
    System.out.println("direct: " + maker(POOL.directBuffer()));
    System.out.println("new pool: " + maker(new PooledByteBufAllocator(true).directBuffer()));
    System.out.println("heap: " + maker(POOL.heapBuffer()));
    System.out.println("adaptive: " + maker(ByteBufAllocator.DEFAULT.directBuffer()));
  }

  private static ByteBuf text(String text) {
    return POOL.directBuffer().writeBytes(text.getBytes(UTF_8));
  }

  private static String maker(ByteBuf buffer) {
    buffer.release();
    return buffer.getClass().getName().startsWith("io.ebb.") ? "Ebb" : "Netty";
  }
}
