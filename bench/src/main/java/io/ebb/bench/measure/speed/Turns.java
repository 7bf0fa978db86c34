package io.ebb.bench.measure.speed;

import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.input.BenchException;
import io.ebb.bench.support.report.Output;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Times a row in live JVMs, one for each contender, which take short turns. A machine's speed
 * drifts within seconds, but little within one pass of turns.
 *
 * <p>They warm up by turns too. So each compiles on a spare core while the others run, and none is
 * idle for long enough to give its memory back.
 */
final class Turns implements Stopwatch {
  private static final Duration LEAST_WARMUP = Duration.ofMillis(640);
  private static final Duration MOST_WARMUP = Duration.ofSeconds(12);

  /** Time for a JVM to fall asleep: when all is well, and when it still has work to finish. */
  private static final Duration MOMENT = Duration.ofMillis(5);

  private static final Duration PATIENCE = Duration.ofMillis(250);

  /** Ebb gives pages back after 2 s without use, and would pay for them again in its next turn. */
  private static final Duration LONGEST_FAIR_PASS = Duration.ofMillis(1500);

  private final BenchOptions options;
  private final Output output;
  private final Optional<Duration> fixedWarmup;
  private final Duration turn;
  private final int turns;

  Turns(BenchOptions options, SpeedOptions speed, Output output) {
    this.options = options;
    this.output = output;
    fixedWarmup = Optional.ofNullable(speed.warmup);
    turn = speed.turn();
    turns = speed.turns(options.quick());
  }

  @Override
  public Map<Contender, Fork> time(Row row, List<Contender> contenders, Consumer<String> failures) {
    try (Match match = new Match(row, failures)) {
      contenders.forEach(contender -> match.players.add(new Player(options, row, contender)));
      match.eachInOrder(Player::awaitReady);
      match.warmUp();
      return match.measure();
    }
  }

  /** The players of one round of one row. One that fails drops out, and the others play on. */
  private final class Match implements AutoCloseable {
    private final Row row;
    private final Consumer<String> failures;
    private final List<Player> players = new ArrayList<>();

    Match(Row row, Consumer<String> failures) {
      this.row = row;
      this.failures = failures;
    }

    void warmUp() {
      Duration least = LEAST_WARMUP.multipliedBy(row.is(Row.Trait.SLOW_TO_SETTLE) ? 2 : 1);
      long leastPasses = fixedWarmup.orElse(least).dividedBy(turn);
      long mostPasses = fixedWarmup.orElse(MOST_WARMUP).dividedBy(turn);
      for (int pass = 0; pass < mostPasses && (pass < leastPasses || !areAllWarm()); pass++) {
        eachInOrder(player -> player.takeTurn(turn));
      }
    }

    /** A compilation counts only once it has ended, so a JVM must also be asleep. */
    private boolean areAllWarm() {
      return players.stream().allMatch(each -> each.hasQuietCompiler() && each.awaitAsleep(MOMENT));
    }

    Map<Contender, Fork> measure() {
      List<Player> warm = players.stream().filter(Player::hasQuietCompiler).toList();
      long start = System.nanoTime();
      for (int pass = 0; pass < turns; pass++) {
        eachInOrder(
            player -> {
              player.takeTurn(turn);
              // What it left for its collector, compiler or releaser must not fall into the next
              // turn.
              player.awaitAsleep(PATIENCE);
            });
        // Nobody is always first, and nobody always follows the same other.
        Collections.rotate(players, 1);
        if (!players.isEmpty() && (pass + 1) % players.size() == 0) {
          Collections.reverse(players.subList(1, players.size()));
        }
      }
      Duration pass = Duration.ofNanos((System.nanoTime() - start) / turns);
      if (players.size() > 1 && pass.compareTo(LONGEST_FAIR_PASS) > 0) {
        output.progress(
            "warning: a JVM waited about %d ms for each turn of %s, so it may have given memory back. Use fewer allocators or a shorter --turn."
                .formatted(pass.toMillis(), row.name()));
      }
      Map<Contender, Fork> forks = new LinkedHashMap<>();
      players.forEach(
          each -> forks.put(each.contender(), each.lastTurns(turns, warm.contains(each))));
      return forks;
    }

    void eachInOrder(Consumer<Player> step) {
      for (Player player : List.copyOf(players)) {
        try {
          step.accept(player);
        } catch (BenchException e) {
          players.remove(player);
          player.close();
          failures.accept(row.saveFailure(player.contender(), e.getMessage() + "\n", output));
        }
      }
    }

    @Override
    public void close() {
      players.forEach(Player::close);
    }
  }
}
