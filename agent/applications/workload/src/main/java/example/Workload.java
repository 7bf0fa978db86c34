package example;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;

/**
 * Leads a big program through its work. The program warms up, prints {@code ready}, waits for a
 * file named {@code go} in its folder, does the work and prints {@code all right}. The first
 * failure in any thread ends the JVM.
 */
public final class Workload {
  /** Sends each payload through the program, and checks what comes back. */
  public interface RoundTrip {
    void run(Batch batch) throws Exception;
  }

  public final Path folder;
  public final int port;
  private final boolean burst;

  /** Takes an empty folder, a free port, and {@code mixed} or {@code burst}. */
  public Workload(String[] args) {
    folder = Path.of(args[0]);
    port = Integer.parseInt(args[1]);
    burst = args[2].equals("burst");
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, failure) -> {
          failure.printStackTrace();
          Runtime.getRuntime().halt(1);
        });
  }

  public void lead(RoundTrip roundTrip) throws Exception {
    // A full round comes first, since a bookie opens its logs only when its memory table is full.
    run(roundTrip, burst ? small(0) : mixed(0));
    System.out.println("ready");
    while (!Files.exists(folder.resolve("go"))) {
      Thread.sleep(10);
    }
    run(roundTrip, burst ? new Batch(1, 256, number -> 2 << 20) : mixed(1));
    System.out.println("all right");

    // A server is seldom wholly idle, and Netty's allocators tidy up only when they are used.
    for (int i = 0; burst && i < 30; i++) {
      run(roundTrip, small(2 + i));
      Thread.sleep(500);
    }
  }

  /** Each order of size up to 4 MiB meets each of 40 lanes, such as 8 ledgers times 5 forms. */
  private static Batch mixed(int seed) {
    Random random = new Random(seed);
    return new Batch(seed, 23 * 40, number -> 1 + random.nextInt(1 << (number % 23)));
  }

  private static Batch small(int seed) {
    return new Batch(seed, 16, number -> 8 << 10);
  }

  private static void run(RoundTrip roundTrip, Batch batch) throws Exception {
    roundTrip.run(batch);
    batch.requireAllRight();
  }
}
