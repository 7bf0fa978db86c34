package io.ebb.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.Rig;
import io.netty.buffer.ByteBuf;
import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class DumpTest {
  @Test
  void anEventLoopsNameCannotForgeALineOrSteerATerminal() throws Exception {
    String name = "a\nb" + (char) 0x1b + "c" + (char) 0x202e;
    ThreadFactory threads = task -> new FastThreadLocalThread(task, name);
    EventExecutor loop = new DefaultEventExecutor(threads);
    try (Rig rig = Rig.fake()) {
      ByteBuf buffer = loop.submit(() -> rig.allocator.directBuffer(100)).get();
      String dump = rig.allocator.dumpStats();
      buffer.release();

      assertThat(dump).contains("arena (a\\u000ab\\u001bc\\u202e): 1 chunks");
    } finally {
      loop.shutdownGracefully(0, 5, TimeUnit.SECONDS).sync();
    }
  }
}
