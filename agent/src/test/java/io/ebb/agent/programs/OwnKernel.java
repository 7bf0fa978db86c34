package io.ebb.agent.programs;

import com.sun.jna.Memory;
import com.sun.jna.NativeLibrary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Changes how the kernel treats this process alone. The program ends if that isn't allowed. */
final class OwnKernel {
  static final int MCL_CURRENT = 1;
  static final int MCL_FUTURE = 2;
  static final String NOT_ALLOWED = "not allowed here";

  private OwnKernel() {}

  static void lockAll(int flags) {
    call("mlockall", flags);
  }

  /** From now on, madvise answers one advice with an error, by a seccomp filter on all threads. */
  static void refuseAdvice(int advice, int errno) {
    require(System.getProperty("os.arch").equals("amd64"));
    int load = 0x20;
    int jumpUnlessEqual = 0x15;
    int answer = 0x06;
    int[][] steps = {
      {load, 0, 0}, // The call's number.
      {jumpUnlessEqual, 3, 28},
      {load, 0, 32}, // Its third argument.
      {jumpUnlessEqual, 1, advice},
      {answer, 0, 0x0005_0000 | errno},
      {answer, 0, 0x7fff_0000}
    };
    try (Memory filter = new Memory(8L * steps.length);
        Memory program = new Memory(16)) {
      for (int i = 0; i < steps.length; i++) {
        filter.setInt(8L * i, steps[i][0] | steps[i][1] << 24);
        filter.setInt(8L * i + 4, steps[i][2]);
      }
      program.setLong(0, steps.length);
      program.setPointer(8, filter);
      call("prctl", 38, 1L, 0L, 0L, 0L); // PR_SET_NO_NEW_PRIVS
      call("syscall", 317L, 1L, 1L, program); // seccomp(SET_MODE_FILTER, TSYNC)
    }
  }

  private static void call(String function, Object... arguments) {
    require(NativeLibrary.getProcess().getFunction(function).invokeInt(arguments) == 0);
  }

  private static void require(boolean allowed) {
    if (!allowed) {
      System.out.println(NOT_ALLOWED);
      System.exit(0);
    }
  }

  static long mappings() throws IOException {
    return Files.readAllLines(Path.of("/proc/self/maps")).size();
  }

  static long residentMib() throws IOException {
    return Long.parseLong(Files.readString(Path.of("/proc/self/statm")).split(" ", -1)[1]) / 256;
  }
}
