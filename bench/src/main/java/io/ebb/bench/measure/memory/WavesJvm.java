package io.ebb.bench.measure.memory;

import com.google.gson.Gson;
import io.ebb.bench.measure.memory.WavesChild.Wave;
import io.ebb.bench.measure.memory.WavesChild.WavesSettings;
import io.ebb.bench.support.harness.BenchOptions;
import io.ebb.bench.support.harness.ChildJvm;
import io.ebb.bench.support.harness.Contender;
import io.ebb.bench.support.harness.Resident;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** One contender's live JVM under waves, as the command sees it, and what it has measured. */
final class WavesJvm implements AutoCloseable {
  /** Resident growth at some time after the JVM's last burst. */
  record IdleReading(double seconds, long bytes) {}

  record WavesResult(String allocator, List<Wave> waves, List<IdleReading> idle) {}

  private final ChildJvm jvm;
  private final WavesResult result;
  private final long baseline;
  private long lastBurstNanos;

  WavesJvm(BenchOptions options, Contender contender, WavesSettings settings) {
    jvm =
        ChildJvm.start(
            options, contender.withRoomToWaste(), WavesChild.class, new Gson().toJson(settings));
    result = new WavesResult(contender.label(), new ArrayList<>(), new ArrayList<>());
    baseline = jvm.receive(Long.class);
  }

  Wave burst() {
    jvm.send("burst");
    Wave wave = jvm.receive(Wave.class);
    lastBurstNanos = System.nanoTime();
    result.waves().add(wave);
    result.idle().clear();
    return wave;
  }

  /** Reads the memory from outside, unless there is a reading from the end of the idle time. */
  void watch(Duration idle) {
    if (!hasIdled(idle)) {
      double seconds = (System.nanoTime() - lastBurstNanos) / 1e9;
      result.idle().add(new IdleReading(seconds, Resident.bytes(jvm.pid()) - baseline));
    }
  }

  boolean hasIdled(Duration idle) {
    List<IdleReading> readings = result.idle();
    return !readings.isEmpty()
        && readings.get(readings.size() - 1).seconds() >= idle.toMillis() / 1e3;
  }

  WavesResult result() {
    return result;
  }

  @Override
  public void close() {
    jvm.close();
  }
}
