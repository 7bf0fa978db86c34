package io.ebb.channel;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.ebb.BufferScope;
import io.netty.channel.Channel;
import io.netty.util.concurrent.EventExecutor;
import java.util.concurrent.RejectedExecutionException;

/**
 * Closes a connection's scope once its channel is closed and its buffers have had time to go.
 *
 * <p>Most connections leave nothing, and their scope closes on the event loop with no timer. Each
 * step hands over to the next through an executor, so the fields need no lock.
 */
final class ScopeCloser {
  /** How long the number of live buffers may stand still before they count as left behind. */
  static final int GRACE_SECONDS = 10;

  private final Channel channel;
  private final BufferScope scope;
  private final EventExecutor timer;

  private long fewestLive = Long.MAX_VALUE;
  private int secondsStill;

  private ScopeCloser(Channel channel, BufferScope scope, EventExecutor timer) {
    this.channel = channel;
    this.scope = scope;
    this.timer = timer;
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  static void closeAfter(Channel channel, BufferScope scope, EventExecutor timer) {
    ScopeCloser closer = new ScopeCloser(channel, scope, timer);
    // Netty completes this future first, and only then queues the task that fires channelInactive
    // and removes the handlers. The second hop lands behind that task.
    channel.closeFuture().addListener(closed -> closer.hop(() -> closer.hop(closer::check)));
  }

  private void hop(Runnable step) {
    if (!channel.isRegistered()) {
      step.run();
      return;
    }
    try {
      channel.eventLoop().execute(step);
    } catch (RejectedExecutionException shuttingDown) {
      timer.execute(step);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  private void check() {
    // Read in this order: until it is unregistered, the channel's handlers may still allocate.
    boolean tornDown = !channel.isRegistered();
    long live = scope.liveBuffers();
    if (live < fewestLive) {
      fewestLive = live;
      secondsStill = 0;
    }
    if ((tornDown && live == 0) || secondsStill == GRACE_SECONDS) {
      scope.close();
    } else {
      secondsStill++;
      timer.schedule(this::check, 1, SECONDS);
    }
  }
}
