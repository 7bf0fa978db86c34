package io.ebb.bench.measure.sockets;

import io.ebb.bench.support.loopback.ReplyHandler;
import io.ebb.bench.support.loopback.Tally;
import io.netty.channel.ChannelHandlerContext;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A client's connection or stream. In a turn it sends a set number of messages, a few at a time,
 * and waits for as many answers. Only the clients' loop calls this.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write reaches exceptionCaught.
abstract class Caller extends ReplyHandler<Object> {
  /**
   * What to do in a turn.
   *
   * @param checked whether to compare every byte that comes back
   */
  record Turn(int messages, boolean checked, CountDownLatch done) {}

  private final IntSupplier sizes;
  private final int window;

  /** Messages that the server keeps, and which go out beyond the window with the first turn. */
  private int backlogToSend;

  private Turn turn = new Turn(0, true, new CountDownLatch(0));
  private int sent;
  private int answered;
  private @Nullable ChannelHandlerContext context;

  Caller(Tally tally, IntSupplier sizes, int window, int backlog) {
    super(Object.class, tally);
    this.sizes = sizes;
    this.window = window;
    this.backlogToSend = backlog;
  }

  /** Writes one message, with no flush. */
  abstract void send(ChannelHandlerContext channel, int size);

  final void start(Turn next) {
    turn = next;
    sent = 0;
    answered = 0;
    for (; backlogToSend > 0; backlogToSend--) {
      send(context(), sizes.getAsInt());
    }
    fillWindow();
    context().flush();
  }

  final boolean isChecked() {
    return turn.checked;
  }

  final void countAnswer() {
    if (++answered == turn.messages) {
      turn.done.countDown();
    }
    fillWindow();
  }

  private void fillWindow() {
    for (; sent < Math.min(turn.messages, answered + window); sent++) {
      send(context(), sizes.getAsInt());
    }
  }

  private ChannelHandlerContext context() {
    return Objects.requireNonNull(context);
  }

  @Override
  public final void handlerAdded(ChannelHandlerContext added) {
    context = added;
  }

  @Override
  public final void channelReadComplete(ChannelHandlerContext channel) {
    channel.flush();
  }

  @Override
  protected final boolean isDone() {
    return answered == turn.messages;
  }
}
