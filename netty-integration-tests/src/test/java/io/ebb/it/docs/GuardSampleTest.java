package io.ebb.it.docs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.EbbAllocator;
import io.ebb.Guard;
import io.netty.buffer.ByteBuf;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;

class GuardSampleTest {
  @Test
  void aStaleViewsRecordIsPrinted() {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    PrintStream original = System.err;
    try (EbbAllocator allocator = guarded()) {
      ByteBuf buffer = allocator.directBuffer(100);
      ByteBuffer view = buffer.nioBuffer(0, 100);
      buffer.release();
      System.setErr(new PrintStream(printed, true, UTF_8));

      allocator.describeView(view).ifPresent(System.err::println);
    } finally {
      System.setErr(original);
    }

    assertThat(printed.toString(UTF_8))
        .contains("A buffer of 100 bytes", "allocated by", "released by");
  }

  private static EbbAllocator guarded() {
    try {
      return EbbAllocator.builder().guard(Guard.ALL).build();
    } catch (UnsupportedOperationException noGuardHere) {
      return Assumptions.abort(noGuardHere.getMessage());
    }
  }
}
