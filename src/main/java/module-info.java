/** Ebb, a {@code ByteBufAllocator} for Netty whose memory follows the load. */
module io.ebb {
  requires transitive io.netty.buffer;
  requires io.netty.common;
  requires org.jctools.core;
  requires com.sun.jna;
  requires static io.netty.transport;
  requires static java.management;
  requires static jdk.jfr;
  requires static micrometer.core;
  requires static org.jspecify;
  requires static org.junit.jupiter.api;

  exports io.ebb;
  exports io.ebb.channel;
  exports io.ebb.jmx;
  exports io.ebb.junit;
  exports io.ebb.micrometer;

  provides io.netty.bootstrap.ChannelInitializerExtension with
      io.ebb.channel.internal.AllocatorSwitch;
}
