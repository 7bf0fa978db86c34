/** Ebb, a {@code ByteBufAllocator} for Netty whose memory follows the load. */
module io.ebb {
  requires transitive io.netty.buffer;
  requires io.netty.common;
  requires org.jctools.core;
  requires com.sun.jna;
  requires static io.netty.transport;
  requires static jdk.jfr;
  requires static org.jspecify;

  exports io.ebb;
}
