package io.ebb.bench.demo.burst;

import io.ebb.bench.demo.burst.Story.Phase;
import io.ebb.bench.support.loopback.ServerProcess;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Plays the story to one server, and samples its memory after each step. */
final class DemoRun {
  record DemoSample(
      Phase phase, double seconds, long residentBytes, long messageBytes, int clients) {}

  record DemoResult(
      List<DemoSample> samples,
      long residentBefore,
      long residentPeak,
      long residentAfter,
      long checkedBytes) {

    boolean ranLate() {
      double plannedSeconds = samples.size() * Story.STEP.toMillis() / 1e3;
      return samples.get(samples.size() - 1).seconds() > 1.2 * plannedSeconds;
    }
  }

  private final Story story;
  private final ServerProcess server;
  private final Crowd crowd;
  private final Consumer<List<DemoSample>> watcher;
  private final List<DemoSample> samples = new ArrayList<>();
  private long startNanos;

  DemoRun(Story story, ServerProcess server, Crowd crowd, Consumer<List<DemoSample>> watcher) {
    this.story = story;
    this.server = server;
    this.crowd = crowd;
    this.watcher = watcher;
  }

  DemoResult play() throws InterruptedException {
    crowd.connect(server.port(), story.clients());
    startNanos = System.nanoTime();
    crowd.startChatting();
    play(Phase.ECHO);
    crowd.stopChatting();

    long before = server.residentBytes();
    play(Phase.BURST);
    play(Phase.LEAVE);
    play(Phase.IDLE);
    long after = server.residentBytes();
    long peak = server.peakResidentBytes();
    // The messages that stayed were surrounded by pages that went back. They must be whole.
    crowd.shrinkTo(0);
    return new DemoResult(samples, before, peak, after, crowd.tally().bytes());
  }

  private void play(Phase phase) throws InterruptedException {
    int steps = story.steps(phase);
    // From now, so that a phase that ran late doesn't cut the next one short.
    long phaseNanos = System.nanoTime();
    for (int step = 1; step <= steps; step++) {
      act(phase, (double) step / steps);
      long due = phaseNanos + step * Story.STEP.toNanos();
      TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
      crowd.tally().throwIfFailed();
      double seconds = (System.nanoTime() - startNanos) / 1e9;
      samples.add(
          new DemoSample(phase, seconds, server.residentBytes(), crowd.heldBytes(), crowd.size()));
      watcher.accept(samples);
    }
  }

  private void act(Phase phase, double progress) throws InterruptedException {
    switch (phase) {
      case ECHO -> {}
      // Full after two thirds of the phase, so that the chart has a top.
      case BURST -> crowd.fillTo((long) (story.burstBytes() * Math.min(1, 1.5 * progress)));
      case LEAVE ->
          crowd.shrinkTo(story.clients() - (int) (progress * (story.clients() - story.staying())));
      // Some allocators tidy up only when they are called, so those who stay keep talking.
      case IDLE -> crowd.echoOnce();
    }
  }
}
