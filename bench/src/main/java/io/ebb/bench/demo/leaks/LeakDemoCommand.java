package io.ebb.bench.demo.leaks;

import io.ebb.EbbAllocator;
import io.ebb.Guard;
import io.ebb.LeakReport;
import io.ebb.LeakTracking;
import io.ebb.bench.demo.leaks.Shop.Customer;
import io.ebb.bench.support.input.BenchException;
import io.netty.util.ResourceLeakDetector;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Runs into the shop's two bugs, and prints what Ebb says about each. */
@Command(
    name = "leak-demo",
    description = {
      "Run a small server with a planted leak and a planted stale view, and print both reports.",
      "Exits with 1 unless both are found."
    })
public final class LeakDemoCommand implements Callable<Integer> {
  private static final int ORDERS = 2000;
  private static final int REFUND_EVERY = 20;

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      description = "How long the leak ages. A buffer counts as old after 5s. Default: 5.5s.")
  Duration wait = Duration.ofMillis(5500);

  @SuppressWarnings("NullAway.Init")
  @Spec
  CommandSpec spec;

  @Override
  public Integer call() throws IOException, InterruptedException {
    // Netty's default. With its detector off, the pipeline doesn't name its handlers.
    ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.SIMPLE);
    boolean leakFound = showLeak();
    boolean viewCaught = showStaleView();
    if (!leakFound) {
      throw new BenchException("the report doesn't name the refunds handler. Is --wait over 5s?");
    }
    if (!viewCaught) {
      throw new BenchException("the guard didn't catch the stale view, or has no record of it.");
    }
    return 0;
  }

  private boolean showLeak() throws IOException, InterruptedException {
    print(
        """
        1. A leak that the garbage collector can't see

        A shop takes %,d orders. One in %d is a refund, which a handler puts in a queue that
        nobody drains. The buffers stay reachable, so Netty's detector has nothing to report.
        With io.ebb.leakTracking=all, and once they have aged, allocator.leakReport() says:
        """
            .formatted(ORDERS, REFUND_EVERY));
    try (EbbAllocator allocator = EbbAllocator.builder().leakTracking(LeakTracking.ALL).build();
        Shop shop = new Shop(allocator);
        Customer customer = shop.enter()) {
      for (int order = 1; order <= ORDERS; order++) {
        customer.say((order % REFUND_EVERY == 0 ? "refund " : "buy ") + order);
      }
      Thread.sleep(wait.toMillis());
      LeakReport report = allocator.leakReport();
      print(report.toString().indent(4));
      return report.sites().stream()
          .anyMatch(site -> site.handlerName().equals(Optional.of("refunds")));
    }
  }

  private boolean showStaleView() throws IOException {
    print(
        """
        2. A view that outlives its buffer

        Another handler remembers each connection's last order as a ByteBuffer, and releases the
        buffer behind it. Without the guard, the view shows whatever uses that memory next:
        """);
    try (EbbAllocator allocator = EbbAllocator.builder().guard(Guard.OFF).build();
        Shop shop = new Shop(allocator)) {
      askForAnOrderAgain(shop);
    }
    print("With io.ebb.guard=all, the same read fails:\n");
    try (EbbAllocator allocator = EbbAllocator.builder().guard(Guard.ALL).build();
        Shop shop = new Shop(allocator)) {
      askForAnOrderAgain(shop);
      Optional<String> record = shop.faultedView().flatMap(allocator::describeView);
      record.ifPresent(text -> print("allocator.describeView(view) says:\n\n" + text.indent(4)));
      return record.isPresent();
    }
  }

  private void askForAnOrderAgain(Shop shop) throws IOException {
    try (Customer first = shop.enter();
        Customer second = shop.enter()) {
      converse("client 1", first, "buy tea, account 1111");
      converse("client 2", second, "buy jam, account 2222");
      converse("client 1", first, OrderDecoder.REPEAT);
      print("");
    }
  }

  private void converse(String name, Customer customer, String line) throws IOException {
    print("    %s: %-22s -> %s".formatted(name, line, customer.say(line)));
  }

  private void print(String text) {
    PrintWriter out = spec.commandLine().getOut();
    out.println(text);
    out.flush();
  }
}
