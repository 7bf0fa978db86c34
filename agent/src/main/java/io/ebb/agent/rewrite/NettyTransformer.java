package io.ebb.agent.rewrite;

import io.ebb.agent.support.Log;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;

/**
 * Picks Netty's classes out of all that the JVM loads, by the ends of their names, and has them
 * rewritten. Only the JVM calls this, on any thread, for every class: the usual case must be quick.
 */
public final class NettyTransformer implements ClassFileTransformer {
  private final Runnable allocatorSeen;

  /**
   * Creates the transformer.
   *
   * @param allocatorSeen told that a buffer is likely to be asked for soon
   */
  public NettyTransformer(Runnable allocatorSeen) {
    this.allocatorSeen = allocatorSeen;
  }

  public void install(Instrumentation instrumentation) {
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      Netty netty = Netty.ofAllocator(type.getClassLoader(), type.getName());
      if (netty != null) {
        netty.reportLeftAlone("an earlier agent has loaded it. List ebb-agent.jar first");
      }
    }
    // Unable to retransform, so that the JVM keeps these changes when another agent does.
    instrumentation.addTransformer(this, false);
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] bytes) {
    if (name == null) {
      return null;
    }
    if (name.endsWith("ByteBufAllocator")) {
      Netty netty = Netty.ofAllocator(loader, name.replace('/', '.'));
      return netty != null && mayAdd(Netty.DIRECT_FIELD, redefined)
          ? rewriteAllocator(netty, bytes)
          : null;
    }
    if (name.endsWith("/util/internal/PlatformDependent") && mayAdd(Netty.USED_FIELD, redefined)) {
      // The JVM ignores a failure here, which costs only that class's figure.
      return PlatformRewriter.rewrite(bytes);
    }
    return null;
  }

  /** A redefinition must keep the members that the class has. */
  private static boolean mayAdd(String field, @Nullable Class<?> redefined) {
    return redefined == null || Netty.addedField(redefined, field) != null;
  }

  private byte @Nullable [] rewriteAllocator(Netty netty, byte[] bytes) {
    try {
      byte[] rewritten = AllocatorRewriter.rewrite(netty, bytes);
      allocatorSeen.run();
      return rewritten;
    } catch (RuntimeException | Error e) {
      netty.reportLeftAlone(Log.reason(e));
      return null;
    }
  }
}
