package io.ebb.agent.programs;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Lets a program stay until its leak is in the log. */
final class LeakLog extends Handler {
  private static final CountDownLatch LOGGED = new CountDownLatch(1);

  private LeakLog() {}

  static void listen() {
    Logger.getLogger("").addHandler(new LeakLog());
  }

  static void awaitLeak() throws InterruptedException {
    for (int round = 0; round < 100 && !LOGGED.await(100, TimeUnit.MILLISECONDS); round++) {
      System.gc();
    }
  }

  @Override
  public void publish(LogRecord record) {
    if (record.getMessage().startsWith("LEAK:")) {
      LOGGED.countDown();
    }
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}
}
