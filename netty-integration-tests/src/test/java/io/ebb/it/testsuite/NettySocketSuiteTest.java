package io.ebb.it.testsuite;

import io.ebb.EbbAllocator;
import io.ebb.it.support.FreshAllocator;
import io.ebb.it.support.NoLeakLogged;
import io.ebb.it.support.Transport;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.EventLoopGroup;
import io.netty.testsuite.transport.TestsuitePermutation.BootstrapComboFactory;
import io.netty.testsuite.transport.socket.CompositeBufferGatheringWriteTest;
import io.netty.testsuite.transport.socket.SocketBufReleaseTest;
import io.netty.testsuite.transport.socket.SocketCancelWriteTest;
import io.netty.testsuite.transport.socket.SocketEchoTest;
import io.netty.testsuite.transport.socket.SocketFixedLengthEchoTest;
import io.netty.testsuite.transport.socket.SocketGatheringWriteTest;
import io.netty.testsuite.transport.socket.SocketSslEchoTest;
import io.netty.testsuite.transport.socket.SocketStringEchoTest;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Netty's own socket tests, on Ebb and on each socket transport.
 *
 * <p>Read a test before you add it here. These stay on loopback; others reach for DNS, wildcard
 * addresses and other hosts.
 */
@ExtendWith({FreshAllocator.class, NoLeakLogged.class})
@Tag("slow")
class NettySocketSuiteTest {
  private static final Logger PROGRESS = Logger.getLogger("io.ebb.it.testsuite");

  private final List<Sockets> sockets = new ArrayList<>();
  private EbbAllocator allocator;

  @BeforeEach
  void startEventLoops(EbbAllocator fresh) {
    PROGRESS.setLevel(Level.WARNING);
    allocator = fresh;
    Transport.availableSockets().forEach(each -> sockets.add(new Sockets(each, each.newGroup(2))));
  }

  /** Netty's tests return while their channels are still closing. */
  @AfterEach
  void stopEventLoops() {
    sockets.forEach(each -> each.transport().stop(each.group()));
  }

  private record Sockets(Transport transport, EventLoopGroup group)
      implements BootstrapComboFactory<ServerBootstrap, Bootstrap> {
    @Override
    public ServerBootstrap newServerInstance() {
      return new ServerBootstrap().group(group).channel(transport.serverChannel());
    }

    @Override
    public Bootstrap newClientInstance() {
      return new Bootstrap().group(group).channel(transport.clientChannel());
    }
  }

  @Nested
  class Echoes extends SocketEchoTest {
    @Override
    protected List<ByteBufAllocator> newAllocators() {
      return List.of(allocator);
    }

    @Override
    protected List<BootstrapComboFactory<ServerBootstrap, Bootstrap>> newFactories() {
      return List.copyOf(sockets);
    }
  }

  @Nested
  class FixedLengthEchoes extends SocketFixedLengthEchoTest {
    @Override
    protected List<ByteBufAllocator> newAllocators() {
      return List.of(allocator);
    }

    @Override
    protected List<BootstrapComboFactory<ServerBootstrap, Bootstrap>> newFactories() {
      return List.copyOf(sockets);
    }
  }

  @Nested
  class StringEchoes extends SocketStringEchoTest {
    @Override
    protected List<ByteBufAllocator> newAllocators() {
      return List.of(allocator);
    }

    @Override
    protected List<BootstrapComboFactory<ServerBootstrap, Bootstrap>> newFactories() {
      return List.copyOf(sockets);
    }
  }

  @Nested
  class GatheringWrites extends SocketGatheringWriteTest {
    @Override
    protected List<ByteBufAllocator> newAllocators() {
      return List.of(allocator);
    }

    @Override
    protected List<BootstrapComboFactory<ServerBootstrap, Bootstrap>> newFactories() {
      return List.copyOf(sockets);
    }
  }

  @Nested
  class CompositeWrites extends CompositeBufferGatheringWriteTest {
    @Override
    protected List<ByteBufAllocator> newAllocators() {
      return List.of(allocator);
    }

    @Override
    protected List<BootstrapComboFactory<ServerBootstrap, Bootstrap>> newFactories() {
      return List.copyOf(sockets);
    }
  }

  @Nested
  class Releases extends SocketBufReleaseTest {
    @Override
    protected List<ByteBufAllocator> newAllocators() {
      return List.of(allocator);
    }

    @Override
    protected List<BootstrapComboFactory<ServerBootstrap, Bootstrap>> newFactories() {
      return List.copyOf(sockets);
    }
  }

  @Nested
  class CancelledWrites extends SocketCancelWriteTest {
    @Override
    protected List<ByteBufAllocator> newAllocators() {
      return List.of(allocator);
    }

    @Override
    protected List<BootstrapComboFactory<ServerBootstrap, Bootstrap>> newFactories() {
      return List.copyOf(sockets);
    }
  }

  @Nested
  class TlsEchoes extends SocketSslEchoTest {
    private static final AtomicInteger TURN = new AtomicInteger();

    /** Every 23rd of Netty's cases: each pair of engines, and each flag both ways. */
    public static Collection<Object[]> data() throws Exception {
      List<Object[]> all = List.copyOf(SocketSslEchoTest.data());
      return IntStream.iterate(0, i -> i < all.size(), i -> i + 23).mapToObj(all::get).toList();
    }

    @Override
    protected List<ByteBufAllocator> newAllocators() {
      return List.of(allocator);
    }

    @Override
    protected List<BootstrapComboFactory<ServerBootstrap, Bootstrap>> newFactories() {
      // One transport a case, in turn: each case moves 2 MiB through TLS.
      return List.of(sockets.get(TURN.getAndIncrement() % sockets.size()));
    }
  }
}
