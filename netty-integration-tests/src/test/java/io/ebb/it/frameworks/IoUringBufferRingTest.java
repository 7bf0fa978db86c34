package io.ebb.it.frameworks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.ebb.EbbAllocator;
import io.ebb.it.support.Echo;
import io.ebb.it.support.FreshAllocator;
import io.ebb.it.support.Inbox;
import io.ebb.it.support.IoUringLoops;
import io.ebb.it.support.Loopback;
import io.ebb.it.support.NoLeakLogged;
import io.ebb.it.support.Payloads;
import io.ebb.it.support.Transport;
import io.netty.channel.Channel;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.uring.IoUring;
import io.netty.channel.uring.IoUringBufferRingConfig;
import io.netty.channel.uring.IoUringChannelOption;
import io.netty.channel.uring.IoUringFixedBufferRingAllocator;
import io.netty.channel.uring.IoUringIoHandler;
import io.netty.channel.uring.IoUringIoHandlerConfig;
import java.net.SocketAddress;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The kernel writes into a ring's buffers by address, long after they were allocated. */
@ExtendWith({FreshAllocator.class, NoLeakLogged.class})
class IoUringBufferRingTest {
  private static final short RING = 1;

  @Test
  void theKernelReadsIntoARingOfEbbsBuffers(EbbAllocator allocator) {
    Transport.IO_URING.assumeAvailable();
    assumeTrue(IoUring.isRegisterBufferRingSupported(), "This kernel has no buffer rings");
    IoUringBufferRingConfig ring =
        IoUringBufferRingConfig.builder()
            .bufferGroupId(RING)
            .bufferRingSize((short) 64)
            .batchSize(32)
            .allocator(new IoUringFixedBufferRingAllocator(allocator, 4096))
            .build();
    IoUringIoHandlerConfig config = new IoUringIoHandlerConfig().setBufferRingConfig(ring);
    IoHandlerFactory factory = IoUringIoHandler.newFactory(config);
    EventLoopGroup group = IoUringLoops.newGroup(1, factory);

    try (Loopback loopback = new Loopback(Transport.IO_URING, allocator, group)) {
      Inbox inbox = new Inbox();
      SocketAddress server = loopback.serve(pipeline -> onRing(pipeline).addLast(new Echo()));
      Channel client = loopback.connect(server, pipeline -> onRing(pipeline).addLast(inbox));

      Payloads.assertEchoed(client, inbox, List.of(1, 1500, 300_000));
      assertThat(allocator.metric().liveBuffers()).as("buffers in the ring").isGreaterThan(8);
    }
  }

  private static ChannelPipeline onRing(ChannelPipeline pipeline) {
    pipeline.channel().config().setOption(IoUringChannelOption.IO_URING_BUFFER_GROUP_ID, RING);
    return pipeline;
  }
}
