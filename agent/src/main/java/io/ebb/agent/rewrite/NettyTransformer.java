package io.ebb.agent.rewrite;

import io.ebb.agent.support.Log;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Picks Netty's classes out of all that the JVM loads, by the ends of their names, and has them
 * rewritten. Only the JVM calls this, on any thread, for every class: the usual case must be quick.
 */
public final class NettyTransformer implements ClassFileTransformer {
  private static final String PLATFORM = "/util/internal/PlatformDependent";
  private static final String EXCLUDED = "io.ebb.agentExclude names it";

  private final Set<String> excluded;
  private final Runnable allocatorSeen;
  private final Consumer<Reliance> relianceSeen;

  /**
   * Creates the transformer.
   *
   * @param excluded the packages of the Nettys to leave as they are, in lower case
   * @param allocatorSeen told that a buffer is likely to be asked for soon
   * @param relianceSeen told before any code of the class that relies can run
   */
  public NettyTransformer(
      Set<String> excluded, Runnable allocatorSeen, Consumer<Reliance> relianceSeen) {
    this.excluded = excluded;
    this.relianceSeen = relianceSeen;
    this.allocatorSeen = allocatorSeen;
  }

  public void install(Instrumentation instrumentation) {
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      Netty netty = Netty.ofAllocator(type.getClassLoader(), type.getName());
      if (netty != null) {
        netty.reportLeftAlone(isExcluded(netty.root()) ? EXCLUDED : EarlyLoading.explain());
      }
    }
    // Loads both classes now: later, their own loading would need them.
    var unused = Reliance.findIn(String.valueOf(RequestRewriter.rootOf("")), new byte[0]);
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
      if (netty != null) {
        return mayAdd(Netty.DIRECT_FIELD, redefined) ? rewriteAllocator(netty, bytes) : null;
      }
    }
    if (name.endsWith(PLATFORM)) {
      String root = name.substring(0, name.length() - PLATFORM.length()).replace('/', '.');
      // The JVM ignores a failure here, which costs only that class's figure.
      return !isExcluded(root) && mayAdd(Netty.USED_FIELD, redefined)
          ? PlatformRewriter.rewrite(bytes)
          : null;
    }
    if (name.endsWith(HandOverRewriter.CONTEXT)) {
      String root = name.substring(0, name.length() - HandOverRewriter.CONTEXT.length());
      return isExcluded(root.replace('/', '.')) ? null : HandOverRewriter.rewrite(bytes);
    }
    String codecs = RequestRewriter.rootOf(name);
    if (codecs != null) {
      return isExcluded(codecs.replace('/', '.')) || !mayAdd(RequestRewriter.FIELD, redefined)
          ? null
          : RequestRewriter.rewrite(codecs, bytes);
    }
    return watchOrSearch(loader, name, redefined, bytes);
  }

  private byte @Nullable [] watchOrSearch(
      @Nullable ClassLoader loader, String name, @Nullable Class<?> redefined, byte[] bytes) {
    Function<byte[], byte @Nullable []> watching = watchingRewriterFor(name);
    if (watching != null) {
      Netty netty = Netty.ofWatched(loader, name.replace('/', '.'));
      if (netty != null) {
        // The JVM ignores a failure here too, and loads the class as it is.
        return isExcluded(netty.root()) || !mayAdd(Netty.WATCHER_FIELD, redefined)
            ? null
            : watching.apply(bytes);
      }
    }
    return loader == null ? null : lookForReliance(name, bytes);
  }

  private static @Nullable Function<byte[], byte @Nullable []> watchingRewriterFor(String name) {
    if (name.endsWith("DirectByteBuf")) {
      return UnpooledRewriter::rewrite;
    }
    if (name.endsWith("ChannelOutboundBuffer") || name.endsWith("Http2StreamChannel")) {
      return QueueRewriter::rewrite;
    }
    return name.endsWith("/PoolArena") ? ArenaRewriter::rewrite : null;
  }

  private byte @Nullable [] lookForReliance(String name, byte[] bytes) {
    List<Reliance> found = Reliance.findIn(name, bytes);
    if (found.isEmpty()) {
      return null;
    }
    found.forEach(relianceSeen);
    // An answer counts as a change. It keeps the class out of an AOT cache, which would hide it.
    return bytes;
  }

  private boolean isExcluded(String root) {
    return excluded.contains(root.toLowerCase(Locale.ROOT));
  }

  /** A redefinition must keep the members that the class has. */
  private static boolean mayAdd(String field, @Nullable Class<?> redefined) {
    return redefined == null || Netty.addedField(redefined, field) != null;
  }

  private byte @Nullable [] rewriteAllocator(Netty netty, byte[] bytes) {
    if (isExcluded(netty.root())) {
      netty.reportLeftAlone(EXCLUDED);
      return null;
    }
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
