import io.ebb.EbbAllocator;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.zip.Deflater;

/** Hands a released buffer's view to native code. Under the guard, that ends the JVM. */
final class StaleView {
  private StaleView() {}

  public static void main(String[] args) {
    ByteBuf buffer = EbbAllocator.shared().directBuffer(1000);
    ByteBuffer view = buffer.nioBuffer(0, 1000);
    releaseTooEarly(buffer);
    Deflater deflater = new Deflater();
    deflater.setInput(view);
    deflater.deflate(new byte[100]);
  }

  private static void releaseTooEarly(ByteBuf buffer) {
    buffer.release();
  }
}
