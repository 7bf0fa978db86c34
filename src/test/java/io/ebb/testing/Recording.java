package io.ebb.testing;

import static net.bytebuddy.matcher.ElementMatchers.isAbstract;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.TreeSet;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.implementation.InvocationHandlerAdapter;

/**
 * A program's own subclass of {@link ByteBuf}, with neither array nor address. It notes how others
 * get at its bytes.
 */
public final class Recording {
  private static final Class<? extends ByteBuf> SUBCLASS =
      new ByteBuddy()
          .subclass(ByteBuf.class)
          .name("example.OwnByteBuf")
          .defineField("handler", InvocationHandler.class, Modifier.PUBLIC)
          .method(isAbstract())
          .intercept(InvocationHandlerAdapter.toField("handler"))
          .make()
          .load(Recording.class.getClassLoader())
          .getLoaded();

  /** The buffer to hand to others. */
  public final ByteBuf buffer;

  /** Where its bytes and indexes are. */
  public final ByteBuf content;

  /** The ways to its bytes that were taken, such as {@code setBytes(byte[])}. */
  public final Set<String> ways = new TreeSet<>();

  /** The names of all methods that were called. */
  public final Set<String> methods = new TreeSet<>();

  private final int nioBufferCount;

  public Recording(ByteBuffer bytes, int nioBufferCount) {
    this.nioBufferCount = nioBufferCount;
    content = Unpooled.copiedBuffer(bytes);
    try {
      buffer = SUBCLASS.getConstructor().newInstance();
      SUBCLASS.getField("handler").set(buffer, (InvocationHandler) this::answer);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("The subclass can't be made", e);
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private Object answer(Object self, Method method, Object[] arguments) throws Throwable {
    String name = method.getName();
    methods.add(name);
    if (name.equals("hasArray") || name.equals("hasMemoryAddress")) {
      return false;
    } else if (name.equals("nioBufferCount")) {
      return nioBufferCount;
    } else if (name.matches(".etBytes")) {
      ways.add(name + "(" + method.getParameterTypes()[1].getSimpleName() + ")");
    } else if (name.matches("nioBuffers?|internalNioBuffer|array|memoryAddress")) {
      ways.add(name);
    }
    try {
      Object result = method.invoke(content, arguments);
      return result == content ? self : result;
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }
}
