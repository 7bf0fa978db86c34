package io.ebb.it.transport;

import static org.assertj.core.api.Assertions.assertThat;

import io.ebb.EbbAllocator;
import io.ebb.it.support.Echo;
import io.ebb.it.support.FreshAllocator;
import io.ebb.it.support.Inbox;
import io.ebb.it.support.Loopback;
import io.ebb.it.support.NoLeakLogged;
import io.ebb.it.support.Payloads;
import io.ebb.it.support.Transport;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@ExtendWith({FreshAllocator.class, NoLeakLogged.class})
class StreamTest {
  @ParameterizedTest
  @EnumSource
  void buffersOfEveryTierAndShapeAreEchoed(Transport transport, EbbAllocator allocator) {
    try (Loopback loopback = new Loopback(transport, allocator)) {
      Inbox inbox = new Inbox();
      SocketAddress server = loopback.serve(pipeline -> pipeline.addLast(new Echo()));
      Channel client = loopback.connect(server, pipeline -> pipeline.addLast(inbox));

      Payloads.assertEchoed(client, inbox, Payloads.SIZES);
    }
    assertThat(allocator.metric().largeAllocations()).isPositive();
    assertThat(allocator.metric().hugeAllocations()).isPositive();
  }

  @ParameterizedTest
  @EnumSource
  void queuedWritesSurviveWhileTheirNeighboursPagesGoBack(
      Transport transport, EbbAllocator allocator) {
    byte[] bytes = Payloads.random(1500 * 1000);
    try (Loopback loopback = new Loopback(transport, allocator)) {
      Inbox inbox = new Inbox();
      SocketAddress server = loopback.serve(pipeline -> pipeline.addLast(new Echo()));
      Channel client = loopback.connect(server, pipeline -> pipeline.addLast(inbox));
      List<ByteBuf> neighbours = new ArrayList<>();
      for (int offset = 0; offset < bytes.length; offset += 1500) {
        client.write(
            allocator.directBuffer(1500).writeBytes(bytes, offset, 1500), client.voidPromise());
        for (int i = 0; i < 8; i++) {
          neighbours.add(allocator.directBuffer(1500).writeZero(1500));
        }
      }

      neighbours.forEach(ByteBuf::release);
      allocator.trim();
      client.flush();

      inbox.expect(bytes);
    }
  }

  @ParameterizedTest
  @EnumSource
  void writesThatTheCloseCutsOffAreReleased(Transport transport, EbbAllocator allocator) {
    try (Loopback loopback = new Loopback(transport, allocator)) {
      Inbox inbox = new Inbox();
      SocketAddress server = loopback.serve(pipeline -> pipeline.addLast(new Echo()));
      Channel client = loopback.connect(server, pipeline -> pipeline.addLast(inbox));
      Payloads.assertEchoed(client, inbox, List.of(100));

      ChannelFuture unflushed = client.write(allocator.heapBuffer().writeZero(100_000));
      client.close().syncUninterruptibly();

      assertThat(unflushed.awaitUninterruptibly().isSuccess()).isFalse();
    }
  }
}
