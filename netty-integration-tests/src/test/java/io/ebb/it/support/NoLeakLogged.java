package io.ebb.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.util.internal.logging.InternalLoggerFactory;
import io.netty.util.internal.logging.JdkLoggerFactory;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Fails a test during which Ebb or Netty logs a leak. */
public final class NoLeakLogged implements BeforeEachCallback, AfterEachCallback {
  private final List<String> leaks = new CopyOnWriteArrayList<>();
  private final Handler handler =
      new Handler() {
        @Override
        public void publish(LogRecord record) {
          if (isLeakReport(String.valueOf(record.getMessage()))) {
            leaks.add(record.getMessage());
          }
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
      };

  public static boolean isLeakReport(String text) {
    return text.contains("LEAK:") || text.contains("Ebb leak report");
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    assertThat(InternalLoggerFactory.getDefaultFactory())
        .as("the log that this check reads")
        .isInstanceOf(JdkLoggerFactory.class);
    leaks.clear();
    Logger.getLogger("").addHandler(handler);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    Logger.getLogger("").removeHandler(handler);
    assertThat(leaks).as("logged leaks").isEmpty();
  }
}
