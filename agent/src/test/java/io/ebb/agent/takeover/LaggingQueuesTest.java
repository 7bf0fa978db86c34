package io.ebb.agent.takeover;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LaggingQueuesTest {
  private final LaggingQueues lagging = new LaggingQueues();

  private static final class Queue extends LaggingQueues.Member {
    boolean behind = true;

    @Override
    boolean isBehind() {
      return behind;
    }

    @Override
    public Object apply(String fact) {
      return fact;
    }
  }

  @Test
  void listsAQueueOnceAndAgainAfterItHasCaughtUp() {
    Queue queue = new Queue();
    lagging.add(queue);
    lagging.add(queue);
    assertThat(lagging.get()).hasSize(1);

    queue.behind = false;
    assertThat(lagging.get()).isEmpty();

    queue.behind = true;
    lagging.add(queue);
    assertThat(lagging.get()).hasSize(1);
  }

  @Test
  void listsEveryQueueThatIsBehind() {
    List<Queue> all = Stream.generate(Queue::new).limit(20_001).toList();
    all.forEach(lagging::add);

    assertThat(lagging.get()).hasSameSizeAs(all);
  }

  @Test
  void queuesThatHaveCaughtUpMakeRoomUnasked() {
    List<Queue> all = Stream.generate(Queue::new).limit(20_001).toList();
    for (Queue queue : all) {
      lagging.add(queue);
      queue.behind = false;
    }
    Queue last = all.get(all.size() - 1);
    last.behind = true;
    assertThat(lagging.size()).isLessThan(2048);

    assertThat(lagging.get()).hasSize(1).contains(last);
  }
}
